import type { ChangeClass } from "../classes.js";

export interface Rule {
  readonly class: ChangeClass;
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
