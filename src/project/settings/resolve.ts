// Turns the flags, the project file, the CI event and the defaults into one value.
import {
  commitTree,
  findBase,
  followToHead,
  followToTip,
  mergeInto,
  repositoryOf,
  SERVER_TOKEN,
  WORKING_TREE,
  type Base,
  type FileTree,
  type Merge,
} from "../../io/index.js";
import { fileWarning, flag, InputError, unlessBadInput, UsageError } from "../../support/index.js";
import {
  addressOfEnvironment,
  environmentNamed,
  tokenVariableOf,
  type NamedSource,
} from "./environment.js";
import { anchorOf, chooseProject, projectFilesFor, searchFor, type FoundProject } from "./find.js";
import type { Address, CommandTraits, Flags } from "./flags.js";
import { governedByBase } from "./from-base.js";
import { governedByOwn, queryPathsOf, type Governed } from "./governing.js";
import { gateWarnings, hasGate, policyOf } from "./policy.js";
import type { AcceptedSource, GitSource, Request, Settings } from "./settings.js";
import { checkOneSource, hasSource, liveSourceOf } from "./source.js";

/** What is known before the source of the accepted schema is. */
interface Context {
  readonly flags: Flags;
  readonly traits: CommandTraits;
  readonly request: Request | undefined;
  /** The branch that the change goes into, if there is one. */
  readonly target: Base | undefined;
  readonly merge: Merge | undefined;
  readonly tree: FileTree;
  readonly governed: Governed;
}

const asSource = (address: Address, { writesSnapshots }: CommandTraits): Address =>
  writesSnapshots ? { ...address, snapshots: undefined } : address;

/** Outside CI, the change goes into the ref of `--git`, or of an environment that is a ref. */
async function targetOf(flags: Flags, traits: CommandTraits): Promise<Base | undefined> {
  let ref = flags.git;
  if (flags.env !== undefined && !hasSource(flags) && !traits.needsDeployed) {
    const search = searchFor(flags);
    const project = await chooseProject(projectFilesFor(WORKING_TREE, search), search);
    ref = addressOfEnvironment(flags.env, project).git;
  }
  return ref === undefined ? undefined : findBase(repositoryOf(anchorOf(flags)), ref);
}

async function contextOf(
  flags: Flags,
  traits: CommandTraits,
  request: Request | undefined,
): Promise<Context> {
  const target = request?.base ?? (await targetOf(flags, traits));
  const head = target?.head;
  const branch =
    target && head ? commitTree({ root: target.root, commit: head }, (file) => file) : WORKING_TREE;
  const merge = target && traits.judgesMerge ? mergeInto(target, branch) : undefined;
  const tree = merge?.tree ?? branch;
  const search = searchFor(
    flags,
    target && ((path) => followToHead(target, merge ? followToTip(target, path) : path)),
  );
  // A command that carries out the branch's own files goes by the commit that the branch set out from.
  const base = target && (traits.judgesMerge ? target : { ...target, tip: target.commit });
  const governed =
    base && !traits.needsDeployed
      ? await governedByBase(base, tree, search)
      : await governedByOwn(tree, search);
  return { flags, traits, request, target, merge, tree, governed };
}

function gitSource(
  ref: string,
  { target, merge, request, governed, traits, tree }: Context,
): GitSource {
  const root = repositoryOf(governed.subject.file);
  if (target?.ref === ref && target.root === root) return { kind: "git", base: target, merge };
  const base = request ? request.baseOf(ref) : findBase(root, ref);
  const files = request ? tree : WORKING_TREE;
  return { kind: "git", base, merge: traits.judgesMerge ? mergeInto(base, files) : undefined };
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

/** What the flags or `--env` name. With neither, a request is compared with its base. */
function namedSourceOf(context: Context): NamedSource {
  const { flags, traits, request, governed } = context;
  const project = environmentsOf(context);
  const { env } = flags;
  const isUsable = env !== undefined && !(request && governed.isBaseInvalid);
  if (isUsable) environmentNamed(env, project, request ? " on the base branch" : "");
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
  const { server, profile, cluster, target, graph, snapshots } = address;
  const project = environmentsOf(context);
  const source = sourceOf(address, context, mayUseHead);
  const required = project.environments?.get(environment ?? "")?.token_env;
  if (required !== undefined && source.kind === "server" && !process.env[required]?.trim())
    throw new InputError(
      `The environment ${environment ?? ""} takes its token from ${required}, which is not set.`,
    );
  const picked = governed.subject.config === undefined ? flag("--graph", flags.graph) : [];
  return {
    source,
    tree:
      (source.kind === "git" && source.merge?.tree) ||
      (context.request ? context.tree : WORKING_TREE),
    graph,
    snapshots,
    access: {
      scope: { server, profile, cluster, target },
      engineFlags: flag("--operator-config", flags.operatorConfig),
      actor: flags.as,
      timeoutSeconds: flags.timeout,
      tokenVariable:
        environment === undefined ? SERVER_TOKEN : tokenVariableOf(environment, project, named),
    },
    repeated: {
      project: flag("--project", flags.project),
      environment: environment === undefined ? [] : ["--env", environment, ...picked],
      queries: (flags.queries ?? []).flatMap((path) => ["--queries", path]),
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
  const { governed, tree } = context;
  const { subject, earlierFile } = governed;
  const project = environmentsOf(context);
  const policy = policyOf(flags, governed, traits);
  const named = namedSourceOf(context);
  const mayUseHead = !hasGate(policy) && !traits.needsDeployed && flags.env === undefined;
  const isDefault = (flags.schema ?? flags.config) === undefined;

  const inEnvironment = (environment: string, picked: string | undefined): Settings => {
    const own = addressOfEnvironment(environment, project);
    return {
      ...settings,
      ...placeOf({ environment, address: { ...own, graph: own.graph ?? picked } }, named, context),
      environment,
      engine: engineOf(environment, context),
      data: undefined,
    };
  };
  const settings: Settings = {
    ...placeOf(named, named, context, mayUseHead),
    program: flags.program,
    subject,
    earlierFile,
    knownSchemas: isDefault ? acceptedFilesOf(project) : undefined,
    request,
    queries: flags.queries ? queryPathsOf(flags.queries) : governed.queries,
    data: flags.data,
    engine: flags.engine ? { release: flags.engine, from: "flag" } : engineOf(flags.env, context),
    allowDataLoss: flags.allowDataLoss,
    policy,
    environment: flags.env,
    environments: new Map(
      Array.from(project.environments?.keys() ?? [], (name) => [
        name,
        (graph) => inEnvironment(name, graph),
      ]),
    ),
    warnings: [
      ...(request?.doubts ?? []).map((doubt) =>
        fileWarning("base-not-fetched", subject.file, doubt),
      ),
      ...governed.warnings,
      ...(traits.isUngated ? [] : await gateWarnings(policy.failOn, governed, tree)),
    ],
  };
  return settings;
}
