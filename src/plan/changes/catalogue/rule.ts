/** Which rows an export's evidence counts as affected. */
export type Counted =
  | "source-nodes"
  | "dropped-rows"
  | "dropped-values"
  | "old-endpoints"
  | "nodes-outside-cardinality"
  | "missing-values"
  | "vectors-to-embed"
  | "misfits"
  | "keyed-rows"
  | "shared-values"
  | "values-outside-constraint";

/** The kinds of work that an in-place migration does on stored rows. */
export type Backfill = "fill" | "deduplicate" | "embed" | "load-edges";

/**
 * Which data step a migration needs for a change. `map` replaces enum values. `repoint` reverses an edge if
 * its new endpoints allow that, and otherwise needs a transform. `nothing` means that the conversion needs
 * no help, or that the work comes after the load.
 */
export type RewriteNeed =
  "fill" | "map" | "repoint" | "transform" | "transform-if-affected" | "nothing";

/** What a risky change means for the stored rows. */
export interface Handling {
  readonly counts: Counted;
  /** This is `none` if an in-place migration has no work to do for the change, or no release applies it. */
  readonly backfill: Backfill | "none";
  readonly rewrite: RewriteNeed;
}

export type Rule = RuleText &
  (
    | { readonly class: "safe"; readonly handling?: never }
    | { readonly class: "needs-backfill" | "breaking"; readonly handling: Handling }
  );

interface RuleText {
  /** The change, and what it does to stored data. */
  readonly effect: string;
  readonly advice: string;
  /** An accepted and a proposed schema that give this change. */
  readonly example: readonly [accepted: string, proposed: string];
}

export const NOTHING_TO_DO = "Nothing to do.";

/** An example that edits the body of one node. */
export const inNode = (before: string, after: string): Rule["example"] => [
  node(before),
  node(after),
];

function node(body: string): string {
  return body === "" ? "node Book {}" : `node Book { ${body} }`;
}

/** An example that edits the declarations after a node, which stays the same. */
export const besideNode = (before: string, after: string): Rule["example"] => [
  `node Book {}\n${before}`.trim(),
  `node Book {}\n${after}`.trim(),
];
