import type { TypeDef } from "../../language/index.js";

/** One line of an export or a load file, in the modern form or in that of release 0.10. */
export interface Row {
  readonly type: TypeDef;
  readonly line: number;
  /** The id as the file gives it. A load file may leave it out. */
  readonly id: string | undefined;
  /** The endpoints `from` and `to` are empty for a node. */
  readonly from: string;
  readonly to: string;
  readonly data: Readonly<Record<string, unknown>>;
}

/** A line is not a valid row of the schema. The message never quotes a value, which may be personal data. */
export class RowError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Returns a row's value, or `undefined` if the value is null or is left out. */
export type Getter = (row: Pick<Row, "data">) => unknown;

export function rawGetter(name: string): Getter {
  // A row that lacks a property called `constructor` still inherits one.
  if (name in Object.prototype)
    return ({ data }) => (Object.hasOwn(data, name) ? (data[name] ?? undefined) : undefined);
  return ({ data }) => data[name] ?? undefined;
}
