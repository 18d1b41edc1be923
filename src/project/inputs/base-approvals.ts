// An approval that the base already holds belongs to a change that was merged before.
import type { Release } from "../../engine/index.js";
import { approvalsPath, commitTree, parseApprovals, type Revision } from "../../io/index.js";
import { approvalKey, type StoredApproval } from "../../plan/index.js";
import { unlessBadInput, type Source } from "../../support/index.js";
import { changesBetween } from "../newer-ref.js";
import type { GraphInput } from "./graph-input.js";

type ApprovalTest = (approval: StoredApproval) => boolean;

/**
 * Returns a test of whether the file holds an approval. A damaged file is searched as plain text, because a
 * branch that fixes the file must still get a plan.
 */
function heldIn(source: Source): ApprovalTest {
  const keys = unlessBadInput(() => new Set(parseApprovals(source).map(approvalKey)));
  return keys
    ? (approval) => keys.has(approvalKey(approval))
    : ({ id, at = "" }) => source.text.includes(id) && source.text.includes(at);
}

const approvalFiles = (revision: Revision, schemas: readonly (string | undefined)[]): Source[] =>
  [...new Set(schemas)].flatMap(
    (schema) => (schema && commitTree(revision).read(approvalsPath(schema))) || [],
  );

/** Whether one of these commits holds an approval beside one of these schema files. */
export function heldAt(
  revisions: readonly Revision[],
  schemas: readonly (string | undefined)[],
): ApprovalTest {
  const tests = revisions.flatMap((revision) => approvalFiles(revision, schemas)).map(heldIn);
  return (approval) => tests.some((isHeld) => isHeld(approval));
}

/** The graph as the request's base would deploy it. */
export interface GraphAtBase {
  /** The path of the graph's schema, or undefined if the base has no such graph. */
  readonly path: string | undefined;
  /** The base itself removes the graph, or moves its storage. */
  readonly isRemoved: boolean;
}

/**
 * Adds the base's approvals when a pull request is compared with something other than its base, such as an
 * environment. Such an approval allows only a change that the base contains and that is not deployed yet.
 */
export function withBaseApprovals(
  input: GraphInput,
  base: Revision,
  { path, isRemoved }: GraphAtBase,
): GraphInput {
  const schemas = [input.path, path];
  const isHeld = heldAt([base], schemas);

  function undeployed(release: Release): StoredApproval[] {
    const held = approvalFiles(base, schemas).flatMap(
      (file) => unlessBadInput(() => parseApprovals(file)) ?? [],
    );
    if (held.length === 0) return [];
    const schema = isRemoved ? { name: input.path, text: "" } : path && commitTree(base).read(path);
    const changes = schema ? changesBetween(input.accepted.source, schema, release) : undefined;
    const ids = new Set(changes?.map(({ id }) => id));
    return held.filter(({ id, graph }) => ids.has(id) && (graph === undefined || isRemoved));
  }

  const mark = (one: GraphInput): GraphInput => ({
    ...one,
    undeployed,
    isSpent: (approval) => isHeld(approval) || (one.isSpent?.(approval) ?? false),
  });
  return {
    ...mark(input),
    merged: input.merged && { ...input.merged, input: mark(input.merged.input) },
  };
}
