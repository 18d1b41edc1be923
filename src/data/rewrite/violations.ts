// The ways in which rows break the proposed schema, each with some of its lines.
import type { Phrase } from "../../support/index.js";
import { showValue } from "../values/text.js";

export interface Fault {
  readonly entity: string;
  readonly code:
    | "missing-value"
    | "wrong-type"
    | "range"
    | "check"
    | "duplicate"
    | "endpoint"
    | "cardinality"
    | "not-mergeable"
    | "too-large";
  readonly phrase: Phrase;
  readonly advice: string;
}

export interface Violation extends Fault {
  count: number;
  /** The first lines of the input that have this fault. */
  readonly lines: number[];
  /** Some of the values at fault, as text. */
  readonly examples: string[];
}

export type Flag = (line: number, value?: unknown) => void;

const MOST_LINES = 10;
const MOST_EXAMPLES = 5;

/** The type that a fault is in, as an entity. */
const typeEntityOf = ({ entity }: Fault): string => entity.replace(/\..*/, "");

export class Violations {
  readonly #all: Violation[] = [];
  /** Some row is known not to fit, so nothing will be written. */
  isFatal = false;

  /**
   * A fault in a type that `isChecked` rejects is ignored: it was there before, and the migration does not
   * touch that type.
   */
  constructor(private readonly isChecked: (entity: string) => boolean = () => true) {}

  /**
   * A cardinality fault always counts. It names the source node, and is raised only if its edge type is
   * checked.
   */
  readonly #counts = (fault: Fault): boolean =>
    fault.code === "cardinality" || this.isChecked(typeEntityOf(fault));

  get found(): Violation[] {
    return this.#all.filter(this.#counts);
  }

  /** Gives the function to call for each row that has the fault. */
  flagger(describe: () => Fault): Flag {
    let violation: Violation | undefined;
    return (line, value) => {
      if (!violation) {
        this.#all.push((violation = { ...describe(), count: 0, lines: [], examples: [] }));
        this.isFatal ||= this.#counts(violation);
      }
      const { lines, examples } = violation;
      violation.count++;
      // A restored row has the line 0, since it is not in the input.
      if (line > 0 && line < (lines[MOST_LINES - 1] ?? Infinity) && !lines.includes(line)) {
        lines.push(line);
        lines.sort((a, b) => a - b).splice(MOST_LINES);
      }
      const example =
        value === undefined || examples.length === MOST_EXAMPLES ? undefined : showValue(value);
      if (example !== undefined && !examples.includes(example)) examples.push(example);
    };
  }
}
