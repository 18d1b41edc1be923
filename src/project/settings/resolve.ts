// Fills in what the flags leave out, from the project file and the defaults.
import { relative } from "node:path";
import {
  commitTree,
  PROJECT_FILE,
  repositoryOf,
  resolveRef,
  SOURCE_KEYS,
  WORKING_TREE,
  type Environment,
  type FileTree,
} from "../../io/index.js";
import { listed, quote, UsageError } from "../../support/index.js";
import { checkSourceUsage, namesSource } from "../inputs/accepted-source.js";
import { subjectOf } from "../inputs/schema-files.js";
import type { PlanOptions, SchemaOptions } from "../options.js";
import { defaultSubject, findProject, noSubject, type FoundProject } from "./find.js";
import { governedByBase, type Governed } from "./from-base.js";

/** One `.pg` argument is the proposed schema, and two are the accepted and the proposed. Any other is a graph. */
export function withOperands(options: PlanOptions, operands: readonly string[]): PlanOptions {
  const files = operands.filter((operand) => /\.pg$/i.test(operand));
  const [graphOperand, ...others] = operands.filter((operand) => !files.includes(operand));
  const [schema, accepted, ...more] = files.toReversed();
  if (others.length + more.length > 0)
    throw new UsageError(
      "There are too many arguments. Give one graph, one .pg file, or the accepted and the proposed file.",
    );
  if (schema !== undefined && (options.schema ?? options.config) !== undefined)
    throw new UsageError(
      `The proposed schema is named twice. If ${schema} is the accepted one, write --accepted before it.`,
    );
  if (accepted !== undefined && options.accepted !== undefined)
    throw new UsageError("The accepted schema is named twice.");
  return {
    ...options,
    graphOperand,
    schema: schema ?? options.schema,
    accepted: accepted ?? options.accepted,
  };
}

function environmentNamed(
  name: string,
  { environments = new Map(), file }: FoundProject,
  where = "",
): Environment {
  const found = environments.get(name);
  if (found) return found;
  const known = listed([...environments.keys()].map(quote));
  throw new UsageError(
    file === undefined
      ? `--env ${name} needs an ${PROJECT_FILE}, and there is none${where}.`
      : `${file}${where} has no environment ${quote(name)}.${known && ` It has ${known}.`}`,
  );
}

const NO_SOURCE = Object.fromEntries(
  [...SOURCE_KEYS.filter((key) => key !== "graph"), "graphOperand"].map((key) => [key, undefined]),
);

/** The same options, for another environment's graph. */
export function inEnvironment(
  options: PlanOptions,
  name: string,
  environment: Environment,
): PlanOptions {
  const { engines } = options.settings ?? {};
  const graph = environment.graph ?? (options.config === undefined ? undefined : options.graph);
  return {
    ...options,
    ...NO_SOURCE,
    ...environment,
    graph,
    env: name,
    engine: environment.engine ?? engines?.project,
  };
}

export interface CommandTraits {
  /** The project's gate is not for it. */
  readonly isUngated?: boolean;
  /** It must know what is deployed, for which a commit is no proof. */
  readonly needsDeployed?: boolean;
  /** Its `--snapshots` is a place to write, and no source. */
  readonly writesSnapshots?: boolean;
}

/** A file in the repository that the command is about. */
export const anchorOf = (options: SchemaOptions): string =>
  (options.schema ?? options.config) === undefined ? PROJECT_FILE : subjectOf(options);

async function governing(
  options: PlanOptions,
  traits: CommandTraits,
): Promise<Governed & { readonly tree: FileTree }> {
  const named = options.schema ?? options.config;
  let found: string | undefined;
  const root = (): string => (found ??= repositoryOf(anchorOf(options)));
  const isHere = (): boolean => !relative(root(), ".").startsWith("..");
  const tree =
    options.head === undefined || !isHere()
      ? WORKING_TREE
      : commitTree({ root: root(), commit: options.head }, (file) => file);
  const own = await findProject(tree);
  const ref =
    options.requestBase ??
    options.git ??
    (namesSource(options) ? undefined : own.environments?.get(options.env ?? "")?.git);
  if (ref !== undefined && !traits.needsDeployed && isHere())
    return {
      tree,
      ...(await governedByBase(
        own,
        tree,
        { root: root(), commit: resolveRef(root(), ref) },
        named !== undefined,
      )),
    };
  return {
    tree,
    project: own,
    subject: named === undefined ? defaultSubject(own, tree) : undefined,
    warnings: [],
  };
}

export async function resolveOptions(
  options: PlanOptions,
  traits: CommandTraits = {},
): Promise<PlanOptions> {
  const sources = traits.writesSnapshots ? { ...options, snapshots: undefined } : options;
  if (options.git !== undefined) checkSourceUsage(sources);
  const { project, subject, earlierSubject, warnings, tree } = await governing(options, traits);
  if ((options.schema ?? options.config ?? subject) === undefined) throw noSubject(tree);
  const where = options.requestBase === undefined ? "" : " on the base branch";
  const { engine, graph, ...source } =
    options.env === undefined ? {} : environmentNamed(options.env, project, where);
  const hasOwnSource = namesSource(sources) || (options.profile ?? options.cluster) !== undefined;
  const rules = traits.isUngated ? undefined : project.rules;
  const failOn =
    options.failOn ??
    (traits.isUngated || project.fail_on?.length === 0 ? undefined : project.fail_on);
  const hasGate = failOn !== undefined || Object.values(rules ?? {}).includes("block");
  return {
    ...options,
    ...subject,
    ...(!hasOwnSource && { ...source, graph: options.graph ?? graph }),
    ...(options.snapshots !== undefined && { snapshots: options.snapshots }),
    queries: options.queries ?? project.queries,
    engine: options.engine ?? engine ?? project.engine,
    failOn,
    settings: {
      rules,
      environments: project.environments,
      engines: { project: project.engine, flag: options.engine },
      earlierSubject,
      warnings,
      mayUseHead: !hasGate && !traits.needsDeployed && options.env === undefined,
    },
  };
}
