import type { TypeDef } from "../../language/index.js";

/** A line of an export or a load file, in either form. */
export interface Row {
  readonly type: TypeDef;
  readonly line: number;
  /** As the file gives it. A load file may leave it out. */
  readonly id: string | undefined;
  /** Empty for a node. */
  readonly from: string;
  readonly to: string;
  readonly data: Readonly<Record<string, unknown>>;
}

/** A line that is no row of the schema. The message never quotes a value, which may be personal. */
export class RowError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** Gives a value, or `undefined` for a null and for one that is left out. */
export type Getter = (row: Pick<Row, "data">) => unknown;

export function rawGetter(name: string): Getter {
  // A row that lacks a property called `constructor` still inherits one.
  if (name in Object.prototype)
    return ({ data }) => (Object.hasOwn(data, name) ? (data[name] ?? undefined) : undefined);
  return ({ data }) => data[name] ?? undefined;
}
