// Takes a row that a migration's first stage has renamed, and writes it as it was exported before that stage.
import { proposedPropertyName, type TypePair } from "../../diff/index.js";
import type { TypeDef } from "../../language/index.js";
import type { Comparison } from "../../plan/index.js";
import { cached } from "../../support/index.js";
import type { Row } from "./row.js";

/** `JSON.stringify` refuses a bigint, and loses the sign of a zero. */
function valueJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueJson).join()}]`;
  if (typeof value === "bigint") return String(value);
  return Object.is(value, -0) ? "-0.0" : JSON.stringify(value);
}

const objectJson = (entries: readonly (readonly [string, string])[]): string =>
  `{${entries.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join()}}`;

export interface AcceptedLine {
  /** The row as JSON. It is undefined for a row of a type that the stage added. */
  readonly text: string | undefined;
  /** False if the row uses a type or a property that the stage added, which the text lacks. */
  readonly isComplete: boolean;
}

/** The argument compares the accepted schema with the schema of the first stage. */
export function acceptedLineOf({ matching }: Comparison): (row: Row) => AcceptedLine {
  const pairs = new Map<TypeDef, TypePair>(
    [...matching.node.pairs.values(), ...matching.edge.pairs.values()].map((pair) => [
      pair.after,
      pair,
    ]),
  );
  const oldNamesOf = cached(
    (pair: TypePair) =>
      new Map(
        Array.from(pair.before.properties.keys(), (name) => [
          proposedPropertyName(pair, name),
          name,
        ]),
      ),
  );
  return ({ type, id, from, to, data }) => {
    const pair = pairs.get(type);
    if (!pair) return { text: undefined, isComplete: false };
    let isComplete = true;
    const values: [string, string][] = [];
    for (const [name, value] of Object.entries(data)) {
      // Release 0.10 keeps the id among the properties.
      const oldName = type.properties.has(name) ? oldNamesOf(pair).get(name) : name;
      if (oldName !== undefined) values.push([oldName, valueJson(value)]);
      else if (value !== null) isComplete = false;
    }
    const head =
      type.kind === "node"
        ? { type: pair.before.name, id }
        : { edge: pair.before.name, id, from, to };
    return {
      text: `${JSON.stringify(head).slice(0, -1)},"data":${objectJson(values)}}`,
      isComplete,
    };
  };
}
