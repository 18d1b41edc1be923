// Turns the flags, the project file, the CI event and the defaults into one value.
import { dirname } from "node:path";
import { findBase, mergeInto, repositoryOf, SERVER_TOKEN, WORKING_TREE } from "../../io/index.js";
import {
  fileWarning,
  flag,
  ignoreBadInput,
  InputError,
  unlessBadInput,
  UsageError,
} from "../../support/index.js";
import { contextOf, type Context } from "./context.js";
import {
  addressLineOf,
  addressOfEnvironment,
  checkEnvironment,
  tokenVariableOf,
  type NamedSource,
} from "./environment.js";
import { subjectHere, type FoundProject } from "./find.js";
import type { Address, CommandTraits, Flags } from "./flags.js";
import { governedByBase } from "./from-base.js";
import { isSamePath } from "./pairing.js";
import { gateWarnings, hasGate, policyOf } from "./policy.js";
import { queryPaths, repeatedQueries } from "./query-paths.js";
import type { AcceptedSource, GitSource, Request, Settings } from "./settings.js";
import { checkOneSource, hasSource, isStandaloneFolder, liveSourceOf } from "./source.js";

const asSource = (address: Address, { writesSnapshots }: CommandTraits): Address =>
  writesSnapshots ? { ...address, snapshots: undefined } : address;

function gitSource(
  ref: string,
  { target, merge, request, governed, traits, tree, search }: Context,
): GitSource {
  const root = repositoryOf(governed.subject.file);
  const isTarget = target?.ref === ref && target.root === root;
  const base = isTarget ? target : (request?.baseOf(ref) ?? findBase(root, ref));
  if (base === target) return { kind: "git", base, merge };
  const files = request ? tree : WORKING_TREE;
  return {
    kind: "git",
    base,
    merge: traits.judgesMerge ? mergeInto(base, files) : undefined,
    async pairing() {
      const { earlierFile, isReplacement } =
        (await governedByBase(base, files, search).catch(ignoreBadInput)) ?? {};
      return earlierFile === undefined ? undefined : { earlierFile, isReplacement };
    },
  };
}

function sourceOf(given: Address, context: Context, mayUseHead: boolean): AcceptedSource {
  const address = asSource(given, context.traits);
  checkOneSource(address);
  const live = liveSourceOf(address);
  if (live) return live;
  if (address.accepted !== undefined) return { kind: "file", path: address.accepted };
  if (address.git !== undefined) return gitSource(address.git, context);
  const isNamed = address.snapshots !== undefined;
  return { kind: "snapshots", isNamed, mayUseHead: mayUseHead && !isNamed };
}

/** The project whose environments count. Outside CI, one that the base does not have yet may be used too. */
function environmentsOf({ governed: { project, own }, request, flags }: Context): FoundProject {
  const isNew = flags.env !== undefined && !project.environments?.has(flags.env);
  return isNew && !request ? own : project;
}

/** Returns the source that the flags or `--env` name. With neither, a request is compared with its base. */
function namedSourceOf(context: Context): NamedSource {
  const { flags, traits, request, governed } = context;
  const project = environmentsOf(context);
  const { env } = flags;
  const isUsable = env !== undefined && !(request && governed.isBaseInvalid);
  if (isUsable) checkEnvironment(env, project, request !== undefined);
  if (hasSource(asSource(flags, traits))) return { address: flags };
  if (!isUsable) return { address: { ...flags, git: request?.base.ref } };
  const address = addressOfEnvironment(env, project);
  return {
    environment: env,
    address: {
      ...address,
      graph: flags.graph ?? address.graph,
      snapshots: flags.snapshots ?? address.snapshots,
    },
  };
}

/** The part of the settings that each environment has of its own. */
function placeOf(
  { address, environment }: NamedSource,
  named: NamedSource,
  context: Context,
  mayUseHead = false,
): Pick<Settings, "source" | "tree" | "graph" | "snapshots" | "access" | "repeated"> {
  const { flags, governed } = context;
  const { server, snapshots } = address;
  const project = environmentsOf(context);
  const source = sourceOf(address, context, mayUseHead);
  const { token_env: required, server: written } =
    project.environments?.get(environment ?? "") ?? {};
  if (required !== undefined && source.kind === "server" && !process.env[required]?.trim())
    throw new InputError(
      `The environment ${environment ?? ""} takes its token from ${required}, which is not set.`,
    );
  const hasCluster = governed.subject.config !== undefined;
  const graph = hasCluster || !isStandaloneFolder(source) ? address.graph : undefined;
  const picked = hasCluster ? [] : flag("--graph", flags.graph);
  return {
    source,
    tree:
      (source.kind === "git" && source.merge?.tree) ||
      (context.request ? context.tree : WORKING_TREE),
    graph,
    snapshots,
    access: {
      engineFlags: flag("--operator-config", flags.operatorConfig),
      actor: flags.as,
      timeoutSeconds: flags.timeout,
      serverVariable:
        written && server && written !== server ? { written, expanded: server } : undefined,
      tokenVariable:
        environment === undefined ? SERVER_TOKEN : tokenVariableOf(environment, project, named),
    },
    repeated: {
      subject: [...flag("--schema", flags.schema), ...flag("--config", flags.config)],
      git: flag("--git", address.git),
      judging: [
        ...flag("--fail-on", flags.failOn?.join()),
        ...(flags.allowDataLoss ? ["--allow-data-loss"] : []),
        ...flag("--timeout", flags.timeout?.toString()),
      ],
      project: flag(
        "--project",
        flags.project ?? (governed.isReplacement ? governed.own.file : undefined),
      ),
      environment: environment === undefined ? [] : ["--env", environment, ...picked],
      queries: repeatedQueries(context).flatMap((path) => ["--queries", path]),
    },
  };
}

function engineOf(environment: string | undefined, context: Context): Settings["engine"] {
  const own = environmentsOf(context).environments?.get(environment ?? "")?.engine;
  const release = own ?? context.governed.project.engine;
  return release && { release, from: "project" };
}

function acceptedFilesOf(project: FoundProject): string[] {
  return [...(project.environments?.keys() ?? [])].flatMap(
    (name) => unlessBadInput(() => addressOfEnvironment(name, project).accepted) ?? [],
  );
}

/** A printed command may name an environment for the user, but never for another schema or in place of the user's own. */
function liveEnvironmentOf({
  flags,
  tree,
  governed: { own, subject },
}: Context): string | undefined {
  const home = subjectHere(own, tree, { folder: dirname(own.file ?? ".") });
  if (flags.env !== undefined || !home || !isSamePath(home.file, subject.file)) return undefined;
  return [...(own.environments ?? [])].find(
    ([, { target, store, cluster, profile }]) =>
      (target ?? store ?? cluster ?? profile) !== undefined,
  )?.[0];
}

/** `request` is for a CI job, which has found the commits to compare. */
export async function resolveSettings(
  flags: Flags,
  traits: CommandTraits,
  request?: Request,
): Promise<Settings> {
  checkOneSource(asSource(flags, traits));
  if (flags.accepted === "-" && flags.data?.includes("-"))
    throw new UsageError("Only one of --accepted and --data can read standard input.");
  const context = await contextOf(flags, traits, request);
  const { governed, tree, branch } = context;
  const { subject, earlierFile, isReplacement } = governed;
  const project = environmentsOf(context);
  const policy = policyOf(context);
  const named = namedSourceOf(context);
  const mayUseHead = !hasGate(policy) && !traits.needsDeployed && flags.env === undefined;
  const isDefault = (flags.schema ?? flags.config) === undefined;

  const inEnvironment = (environment: string, picked: string | undefined): Settings => {
    const own = addressOfEnvironment(environment, project);
    return {
      ...settings,
      ...placeOf({ environment, address: { ...own, graph: own.graph ?? picked } }, named, context),
      environment,
      addressLine: addressLineOf(environment, project),
      engine: engineOf(environment, context),
      data: undefined,
    };
  };
  const place = placeOf(named, named, context, mayUseHead);
  const idleGraph = "--graph has no effect here: the source is a standalone graph.";
  const settings: Settings = {
    ...place,
    program: flags.program,
    subject,
    earlierFile,
    isReplacement,
    branch,
    knownSchemas: isDefault ? acceptedFilesOf(project) : undefined,
    request,
    queries: await queryPaths(context),
    data: flags.data,
    engine: flags.engine ? { release: flags.engine, from: "flag" } : engineOf(flags.env, context),
    allowDataLoss: flags.allowDataLoss,
    policy,
    environment: flags.env,
    liveEnvironment: liveEnvironmentOf(context),
    addressLine: addressLineOf(named.environment, project),
    skippedEntries: flags.skip,
    savesSteps: flags.save,
    environments: new Map(
      Array.from(project.environments?.keys() ?? [], (name) => [
        name,
        (graph) => inEnvironment(name, graph),
      ]),
    ),
    warnings: [
      ...(request?.warnings ?? []).map(({ code, message }) =>
        fileWarning(code, subject.file, message),
      ),
      ...governed.warnings,
      ...(place.graph === named.address.graph
        ? []
        : [fileWarning("idle-option", subject.file, idleGraph)]),
      ...(traits.isUngated ? [] : await gateWarnings(policy.failOn, governed, tree)),
    ],
  };
  return settings;
}
