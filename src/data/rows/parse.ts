import type { Schema, TypeDef } from "../../language/index.js";
import { didYouMean, isRecord, parseJson, quote, textAt } from "../../support/index.js";
import { RowError, type Row } from "./row.js";
import { integerRestorer } from "./wide-integers.js";

export interface RowReader {
  /** Parses one line. Returns undefined for a blank line. */
  parse(text: string, line: number): Row | undefined;
  /** Takes a row that is already an object. */
  read(value: unknown, line: number): Row;
}

export interface ReaderOptions {
  /** How messages name the schema. */
  readonly side: "accepted" | "proposed";
  /** Whether a field beside `data` is an error, as it must be where it would be lost. */
  readonly strict?: boolean;
}

const FIELDS = new Set(["type", "edge", "id", "from", "to", "data"]);

function idText(value: unknown, field: string, line: number): string | undefined {
  if (typeof value === "string" && value.isWellFormed()) return value;
  if (value === undefined || value === null) return undefined;
  if (Number.isSafeInteger(value)) return (value as number).toString();
  throw new RowError(line, `"${field}" must be text`);
}

function jsonFault(text: string): string {
  if (/^(\/\/|\/\*|#)/.test(text)) return "the line is a comment, which a load refuses. Remove it";
  if (text.startsWith("["))
    return "an export must have one row on each line, and cannot be a JSON array";
  if (/\}\r\{/.test(text)) return "the lines end in CR alone. Save the file with LF or CRLF";
  return text.trimEnd().endsWith("}")
    ? "the line is not valid JSON"
    : "the line is cut off, or is not one complete JSON object";
}

function parseLine(text: string, line: number): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new RowError(line, jsonFault(text));
  }
}

const OPENING = /^\{ ?"(type|edge)": ?"(\w+)"/;

function entityOfRow(row: unknown): string | undefined {
  const edge = textAt(row, "edge");
  const node = textAt(row, "type");
  return edge === undefined ? node && `node:${node}` : `edge:${edge}`;
}

/**
 * Returns a function that finds the type of an exported line, as an entity such as `node:Book`. Most lines
 * need no parsing for that, and most start the same way as the line before.
 */
export function entityFinder(): (text: string) => string | undefined {
  let opening = "\n";
  let entity: string | undefined;
  return (text) => {
    if (text.startsWith(opening)) return entity;
    const [whole, field, name = ""] = OPENING.exec(text) ?? [];
    if (whole === undefined) return entityOfRow(parseJson(text));
    opening = whole;
    return (entity = `${field === "type" ? "node" : "edge"}:${name}`);
  };
}

export function rowReader({ types }: Schema, { side, strict }: ReaderOptions): RowReader {
  const edges = new Map(Array.from(types.edge.values(), (type) => [type.name.toLowerCase(), type]));
  const restorers = new Map<TypeDef, ReturnType<typeof integerRestorer>[]>();
  for (const type of [...types.node.values(), ...edges.values()]) {
    const wide = [...type.properties.values()].filter(
      ({ type: { scalar } }) => scalar === "I64" || scalar === "U64",
    );
    if (wide.length > 0)
      restorers.set(
        type,
        wide.map(({ name }) => integerRestorer(name)),
      );
  }

  function typeOf({ type, edge }: Record<string, unknown>, line: number): TypeDef {
    const name = type ?? edge;
    if (typeof name !== "string" || (type !== undefined && edge !== undefined))
      throw new RowError(line, 'a row must have either a "type" or an "edge"');
    const kind = type === undefined ? "edge" : "node";
    const found =
      types[kind].get(name) ?? (kind === "edge" ? edges.get(name.toLowerCase()) : undefined);
    if (found) return found;
    throw new RowError(
      line,
      `the ${side} schema has no ${kind} ${quote(name)}.${didYouMean(name, types[kind].keys())}`,
    );
  }

  function read(value: unknown, line: number): Row {
    if (!isRecord(value)) throw new RowError(line, "a row must be a JSON object");
    const type = typeOf(value, line);
    const data = value.data ?? {};
    if (!isRecord(data)) throw new RowError(line, '"data" must be an object');
    if (strict)
      for (const field in value)
        if (!FIELDS.has(field))
          throw new RowError(line, `a row has no field ${quote(field)}: properties go in "data"`);

    let id = idText(value.id, "id", line);
    for (const name in data) {
      if (type.properties.has(name)) continue;
      // Release 0.10 keeps the id among the properties.
      if (name === "id" && (id === undefined || id === data.id)) id = idText(data.id, "id", line);
      else
        throw new RowError(
          line,
          `${quote(type.name)} has no property ${quote(name)} in the ${side} schema.${didYouMean(name, type.properties.keys())}`,
        );
    }
    if (type.kind === "node") return { type, line, id, from: "", to: "", data };
    const from = idText(value.from, "from", line);
    const to = idText(value.to, "to", line);
    if (from === undefined || to === undefined)
      throw new RowError(line, 'an edge must have a "from" and a "to"');
    return { type, line, id, from, to, data };
  }

  return {
    read,
    parse(whole, line) {
      // Trimming also takes off a byte-order mark, which joined files have on any line.
      const text = whole.startsWith("{") ? whole : whole.trim();
      if (text === "") return undefined;
      const row = read(parseLine(text, line), line);
      const restore = restorers.get(row.type);
      if (restore) for (const restoreOne of restore) restoreOne(row.data, text);
      return row;
    },
  };
}
