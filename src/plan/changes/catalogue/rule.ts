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

/** The work on stored rows that a route in place asks for. */
export type Backfill = "fill" | "deduplicate" | "embed" | "load-edges";

/**
 * What `schema rewrite` must be given. With `map`, enum values are replaced. With `repoint`, an
 * edge is reversed if that fits, and else transformed. With `nothing`, it
 * copes by itself, or the work comes after the load.
 */
export type RewriteNeed =
  "fill" | "map" | "repoint" | "transform" | "transform-if-affected" | "nothing";

/** What a risky change means for the stored rows. */
export interface Handling {
  readonly counts: Counted;
  /** `none` where a route in place has nothing to do for it, or no release applies it. */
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

/** An example that edits what follows one node. */
export const besideNode = (before: string, after: string): Rule["example"] => [
  `node Book {}\n${before}`.trim(),
  `node Book {}\n${after}`.trim(),
];
