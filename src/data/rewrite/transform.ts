// Hands rows to the user's function, and reads what it gives back.
import type { Property, TypeDef } from "../../language/index.js";
import { cached, clip, textAt } from "../../support/index.js";
import type { RowReader } from "../rows/parse.js";
import { rawGetter, RowError, type Row } from "../rows/row.js";
import { converter, Misfit } from "../values/convert.js";
import { propertiesOf, type NewRow } from "./new-row.js";

/** Takes the converted row, and the row as the export has it. */
export type Transform = (row: object, original: object) => unknown;

/** The exports of the user's transform module. Each may be left out. */
export interface Transforms {
  readonly transform?: Transform;
  /** Takes the rows of the types that are dropped. */
  readonly dropped?: Transform;
}

/** Wraps an exported row, so that reading a watched value adds the property's name to `read`. */
export function watching(row: Row, watched: readonly Property[], read: Set<string>): Row {
  if (watched.length === 0) return row;
  const data = { ...row.data };
  for (const { name } of watched) {
    let value = Object.hasOwn(data, name) ? data[name] : undefined;
    if (value === undefined || value === null) continue;
    Object.defineProperty(data, name, {
      get() {
        read.add(name);
        return value;
      },
      set: (next: unknown) => (value = next),
    });
  }
  return { ...row, data };
}

export function asObject(
  { type, id, from, to }: Pick<Row, "type" | "id" | "from" | "to">,
  data: object,
): object {
  return type.kind === "node"
    ? { type: type.name, id, data }
    : { edge: type.name, id, from, to, data };
}

/**
 * Returns a value as the transform sees it. A list is copied, because rows can share one list from `--fill`,
 * and because an edit in place must be noticed.
 */
export function exposed(held: unknown): unknown {
  const value = held instanceof Misfit ? held.value : held;
  return Array.isArray(value) ? [...(value as unknown[])] : value;
}

export const isSameValue = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) && Array.isArray(b)
    ? a.length === b.length && a.every((item, index) => Object.is(item, b[index]))
    : Object.is(a, b);

function dataOf({ type, values }: NewRow): object {
  return Object.fromEntries(
    propertiesOf(type)
      .map(({ name }, index) => [name, exposed(values[index])] as const)
      .filter(([, value]) => value !== undefined),
  );
}

const readersOf = cached((type: TypeDef) =>
  propertiesOf(type).map(
    ({ name, type: held }) => [rawGetter(name), converter(held, held)] as const,
  ),
);

/** Converts a row that already uses the proposed schema's names. */
export function toNewRow(row: Row, given?: NewRow): NewRow {
  const { type, line, id, from, to } = row;
  const earlier = given?.type === type ? given.values : [];
  const values = readersOf(type).map(([get, read], index) => {
    const raw = get(row);
    const was = earlier[index];
    // A misfit that the transform left alone stays a misfit. For example, the number 19723 was not converted
    // to a Date, although a load would accept it as one.
    if (was instanceof Misfit && isSameValue(was.value, raw)) return was;
    return raw === undefined ? undefined : read(raw);
  });
  return { type, line, id, from, to, values };
}

function rowsOf(result: unknown, given: NewRow, reader: RowReader): NewRow[] {
  if (result === undefined)
    throw new RowError(
      given.line,
      "the transform returned nothing. Return the row, or null to drop it",
    );
  const results: unknown[] = result === null ? [] : Array.isArray(result) ? result : [result];
  try {
    return results.map((value) => toNewRow(reader.read(value, given.line), given));
  } catch (thrown) {
    if (!(thrown instanceof RowError)) throw thrown;
    throw new RowError(given.line, `the transform returned a bad row: ${thrown.message}`);
  }
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as { then?: unknown } | null | undefined)?.then === "function";

export function applyTransform(
  transform: Transform,
  given: NewRow,
  original: Row,
  reader: RowReader,
): NewRow[] | Promise<NewRow[]> {
  const fail = (thrown: unknown): never => {
    // A chain of entries runs as one transform, and its errors already have complete messages.
    if (thrown instanceof RowError) throw new RowError(given.line, thrown.message);
    const cause = clip(textAt(thrown, "message") ?? String(thrown), 300);
    // The first frame in a module file is the user's own code.
    const place = /^ +at .*?file:.*\/([^/]+:\d+):\d+\)?$/m.exec(textAt(thrown, "stack") ?? "")?.[1];
    throw new RowError(given.line, `the transform failed${place ? ` at ${place}` : ""}: ${cause}`);
  };
  let result: unknown;
  try {
    result = transform(asObject(given, dataOf(given)), asObject(original, original.data));
  } catch (thrown) {
    fail(thrown);
  }
  return isThenable(result)
    ? Promise.resolve(result).then((value) => rowsOf(value, given, reader), fail)
    : rowsOf(result, given, reader);
}
