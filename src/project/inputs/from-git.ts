// Pairs each schema file with the one at the merge base, and the merged file with the one at the ref's tip.
import {
  commitTree,
  pathAtBase,
  pathAtTip,
  readCluster,
  tipOf,
  type Base,
  type Cluster,
  type FileTree,
  type Merge,
} from "../../io/index.js";
import {
  fileWarning,
  ignoreBadInput,
  listed,
  quote,
  unlessBadInput,
  type Diagnostic,
} from "../../support/index.js";
import { REF_MOVED_ON } from "../newer-ref.js";
import type { GitSource, Settings } from "../settings/settings.js";
import { acceptedAtBase, clusterAtBase } from "../sources/git.js";
import { heldAt } from "./base-approvals.js";
import { graphHistories, type GraphHistory } from "./cluster-history.js";
import { withWarnings, type GraphInput } from "./graph-input.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { clusterIn, pickGraph } from "./schema-files.js";

/** Proposed files, and the commit that they are compared with. */
interface ComparedFiles {
  readonly base: Base;
  readonly tree: FileTree;
  /** The path that a proposed file has in that commit. */
  readonly earlierPathOf: (file: string) => string | undefined;
}

async function historiesOf(
  { base, tree, earlierPathOf }: ComparedFiles,
  settings: Settings,
): Promise<{ readonly graphs: GraphHistory[]; readonly warnings: readonly Diagnostic[] }> {
  const { subject, earlierFile: paired, request } = settings;
  const earlierFile =
    paired !== undefined && commitTree(base).read(paired) ? paired : earlierPathOf(subject.file);
  if (subject.config === undefined)
    return { graphs: [{ path: subject.file, earlierPath: earlierFile }], warnings: [] };
  const { earlier, warnings } = await clusterAtBase(base, earlierFile, request?.remote);
  const cluster =
    earlier && !tree.read(subject.file)
      ? { ...earlier, graphs: [] }
      : await clusterIn(tree, subject);
  const graphs = cluster ? graphHistories(cluster, earlier) : [];
  // A graph that joins a new cluster may bring its file along.
  return {
    graphs: earlier
      ? graphs
      : graphs.map((one) => ({ ...one, earlierPath: earlierPathOf(one.path) })),
    warnings,
  };
}

async function inputsOf(
  compared: ComparedFiles,
  { base: real }: GitSource,
  settings: Settings,
): Promise<GraphInput[]> {
  const { base, tree } = compared;
  const { graphs, warnings } = await historiesOf(compared, settings);
  const commits = [...new Set([real.commit, real.tip])].map((commit) => ({
    root: base.root,
    commit,
  }));
  const inputs = pickGraph(graphs, settings).map((graph): GraphInput => {
    const isDeleted = graph.earlierPath !== undefined && !tree.read(graph.path);
    return {
      ...graph,
      tree,
      removal: graph.removal ?? (isDeleted ? { kind: "file" } : undefined),
      accepted: acceptedAtBase(base, graph.earlierPath, settings.request?.remote),
      routeArguments: routeArgumentsOf(graph, { ...settings, source: { kind: "git", base } }),
      isSpent: heldAt(commits, [graph.path, graph.earlierPath]),
    };
  });
  return withWarnings(inputs, warnings);
}

/**
 * Attaches each merged graph to the branch's own input for that graph, if the branch has the graph in the
 * same file.
 */
function pairWithMerged(
  own: readonly GraphInput[],
  merged: readonly GraphInput[],
  ref: string,
  merge: Merge,
): GraphInput[] {
  return merged.map((input) => {
    const mine = own.find(({ id, path }) => id === input.id && path === input.path);
    if (!mine || !(mine.removal ?? merge.branch.read(mine.path))) return input;
    const hasConflict = (): boolean =>
      [mine.path, mine.earlierPath].some((path) => path && merge.hasConflict(path));
    return { ...mine, merged: { ref, input, hasConflict } };
  });
}

/**
 * Adds what the ref has gained since the merge base. Unless CI merges into the ref, the branch's files may
 * be deployed as they are, which would undo those newer changes.
 */
async function withNewerRef(
  inputs: GraphInput[],
  own: readonly GraphInput[],
  base: Base,
  settings: Settings,
): Promise<GraphInput[]> {
  const { ref } = base;
  const { file, config } = settings.subject;
  const tip = commitTree(tipOf(base));
  const clusterFile = config && unlessBadInput(() => pathAtTip(base, file));
  const source = clusterFile && tip.read(clusterFile);
  const atTip: Cluster | undefined = source
    ? await readCluster(source, clusterFile).catch(ignoreBadInput)
    : undefined;
  const newerOf = ({ id, path, earlierPath = path }: GraphInput): GraphInput["newer"] => {
    const schema =
      tip.read(atTip?.graphs.find((graph) => graph.id === id)?.path ?? earlierPath) ??
      tip.read(path);
    return schema && { ref, source: schema };
  };
  const known = new Set(own.flatMap((one) => [one, ...(one.neighbours ?? [])]).map(({ id }) => id));
  const gained = (atTip?.graphs ?? []).flatMap(({ id }) => (known.has(id) ? [] : quote(id)));
  const message = `${ref} has gained ${listed(gained)} since the merge base. Deploying this cluster without ${gained.length > 1 ? "those graphs would delete their" : "that graph would delete its"} data. Merge ${ref} first.`;
  return withWarnings(
    inputs.map((input) =>
      input.tree === own[0]?.tree ? { ...input, newer: newerOf(input) } : input,
    ),
    gained.length > 0 && own.length > 0 ? [fileWarning(REF_MOVED_ON, file, message)] : [],
  );
}

export async function inputsFromGit(source: GitSource, given: Settings): Promise<GraphInput[]> {
  const { base, merge } = source;
  const settings = { ...given, ...(await source.pairing?.()) };
  const { subject, request } = settings;
  const onBranch = inputsOf(
    { base, tree: merge?.branch ?? settings.tree, earlierPathOf: (file) => pathAtBase(base, file) },
    source,
    settings,
  );
  const isMerged = merge && !(subject.config !== undefined && merge.hasConflict(subject.file));
  const own = (await (isMerged ? onBranch.catch(ignoreBadInput) : onBranch)) ?? [];
  let inputs = own;
  if (isMerged) {
    const atTip = {
      base: tipOf(base),
      tree: merge.tree,
      earlierPathOf: (file: string) => pathAtTip(base, file),
    };
    inputs = pairWithMerged(own, await inputsOf(atTip, source, settings), base.ref, merge);
  }
  return base.tip === base.commit || base === request?.base
    ? inputs
    : withNewerRef(inputs, own, base, settings);
}
