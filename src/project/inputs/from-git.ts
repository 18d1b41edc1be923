// Pairs each schema file with the one at the merge base.
import {
  approvalsPath,
  commitTree,
  findBase,
  parseApprovals,
  pathAtBase,
  readCluster,
  repositoryOf,
  type Base,
  type Cluster,
  type Revision,
} from "../../io/index.js";
import { approvalKey, type StoredApproval } from "../../plan/index.js";
import {
  fileWarning,
  InputError,
  listed,
  quote,
  type Diagnostic,
  type Source,
} from "../../support/index.js";
import { REF_MOVED_ON } from "../newer-ref.js";
import type { PlanOptions } from "../options.js";
import { acceptedAtBase } from "../sources/git.js";
import { graphHistories, type GraphHistory } from "./cluster-history.js";
import { withWarnings, type GraphInput } from "./graph-input.js";
import { routeArgumentsOf } from "./route-arguments.js";
import { pickGraph, proposedCluster, subjectOf } from "./schema-files.js";
import { proposedTree } from "./trees.js";

async function clusterAt(
  revision: Revision,
  file: string | undefined,
): Promise<Cluster | undefined> {
  const source = file === undefined ? undefined : commitTree(revision).read(file);
  return source && file !== undefined ? readCluster(source, file) : undefined;
}

/** A branch that mends a damaged file must still get a plan, so that file is only searched. */
function spentTest(source: Source): (approval: StoredApproval) => boolean {
  try {
    const keys = new Set(parseApprovals(source).map(approvalKey));
    return (approval) => keys.has(approvalKey(approval));
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    return ({ id, at = "" }) => source.text.includes(id) && source.text.includes(at);
  }
}

function spentAt(base: Base, { path, earlierPath = path }: GraphHistory): GraphInput["isSpent"] {
  const tests = [...new Set([path, earlierPath])]
    .flatMap((schema) => commitTree(base).read(approvalsPath(schema)) ?? [])
    .map(spentTest);
  return (approval) => tests.some((isHeld) => isHeld(approval));
}

function earlierSubject(base: Base, file: string, { settings }: PlanOptions): string | undefined {
  const named = settings?.earlierSubject;
  return named !== undefined && commitTree(base).read(named) ? named : pathAtBase(base, file);
}

interface Histories {
  readonly graphs: readonly GraphHistory[];
  /** Each graph's schema file at the ref's tip, if that is a cluster. */
  readonly atTip?: Cluster;
}

async function clusterHistories(
  base: Base,
  file: string,
  options: PlanOptions,
): Promise<Histories> {
  const earlierFile = earlierSubject(base, file, options);
  const earlier = await clusterAt(base, earlierFile);
  const isDeleted = earlier && !proposedTree(options).read(file);
  const cluster = isDeleted ? { ...earlier, graphs: [] } : await proposedCluster(options);
  const graphs = cluster ? graphHistories(cluster, earlier) : [];
  return {
    // A graph that joins a new cluster may bring its file along.
    graphs: earlier
      ? graphs
      : graphs.map((one) => ({ ...one, earlierPath: pathAtBase(base, one.path) })),
    atTip: hasMovedOn(base, options)
      ? await clusterAt({ ...base, commit: base.tip }, earlierFile ?? file)
      : undefined,
  };
}

/** A request is merged with what its base has gained, so it loses none of that. */
const hasMovedOn = ({ tip, commit }: Base, { requestBase }: PlanOptions): boolean =>
  tip !== commit && requestBase === undefined;

function newerGraphWarnings(
  { ref }: Base,
  { graphs, atTip }: Histories,
  file: string,
): Diagnostic[] {
  const ids = (atTip?.graphs ?? []).flatMap(({ id }) =>
    graphs.some((graph) => graph.id === id) ? [] : quote(id),
  );
  const message = `${ref} has gained ${listed(ids)} since the merge base. Deploying this cluster over it would delete that data. Merge ${ref} first.`;
  return ids.length > 0 ? [fileWarning(REF_MOVED_ON, file, message)] : [];
}

export async function inputsFromGit(ref: string, options: PlanOptions): Promise<GraphInput[]> {
  const subject = subjectOf(options);
  const base = findBase(repositoryOf(subject), ref, options.head);
  const tree = proposedTree(options);
  const histories: Histories =
    options.config === undefined
      ? { graphs: [{ path: subject, earlierPath: earlierSubject(base, subject, options) }] }
      : await clusterHistories(base, subject, options);

  const newerOf = ({ id, path, earlierPath = path }: GraphHistory): GraphInput["newer"] => {
    const tip = commitTree({ ...base, commit: base.tip });
    const file = histories.atTip?.graphs.find((graph) => graph.id === id)?.path ?? earlierPath;
    const source = hasMovedOn(base, options) ? (tip.read(file) ?? tip.read(path)) : undefined;
    return source && { ref, source };
  };
  // The route is followed once the branch is merged, when the ref no longer leads to the base.
  const from = { kind: "git", ref: base.commit.slice(0, 12) } as const;
  const inputs = pickGraph(histories.graphs, options).map((graph): GraphInput => {
    const isDeleted = graph.earlierPath !== undefined && !tree.read(graph.path);
    return {
      ...graph,
      tree,
      removal: graph.removal ?? (isDeleted ? { kind: "file" } : undefined),
      accepted: acceptedAtBase(base, graph.earlierPath),
      routeArguments: routeArgumentsOf(graph, from, options),
      isSpent: spentAt(base, graph),
      newer: newerOf(graph),
    };
  });
  return withWarnings(inputs, newerGraphWarnings(base, histories, subject));
}
