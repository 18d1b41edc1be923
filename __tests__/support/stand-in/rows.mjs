// How the stand-in engine loads, checks and exports rows.
import { randomUUID } from "node:crypto";
import { typesOf } from "./graph.mjs";
import { fail, from } from "./release.mjs";

const HAS_MODERN_ROWS = from("0.11");
const BINDS_ALL_NODES = from("0.15");

const UNITS = { Date: 86_400_000, DateTime: 1 };
const KINDS = { String: "string", Blob: "string", Bool: "boolean" };

function stored(value, { scalar, list, values, dimension }) {
  if (list) return value.map((item) => stored(item, { scalar }));
  if (dimension)
    return value.length === dimension ? value.map(Math.fround) : fail("wrong dimension");
  if (scalar === "DateTime" && from("0.12") && /\.\d{3}0*[1-9]/.test(value))
    fail("digits past milliseconds");
  if (UNITS[scalar] && typeof value === "string")
    return (
      Date.parse(value.includes("T") && !/Z$/.test(value) ? `${value}Z` : value) / UNITS[scalar]
    );
  if (typeof value !== (KINDS[scalar] ?? "number") || values?.includes(value) === false)
    fail(`invalid ${scalar} value`);
  return scalar === "F32" ? Math.fround(value) : value;
}

function shown(value, { scalar, list }) {
  if (list) return value.map((item) => shown(item, { scalar }));
  if (!HAS_MODERN_ROWS || !UNITS[scalar]) return value;
  return new Date(value * UNITS[scalar]).toISOString().slice(0, scalar === "Date" ? 10 : -1);
}

const tupleOf = (row, members) =>
  members
    .toSorted((a, b) => (b === "@src") - (a === "@src"))
    .map((name) => ({ "@src": row.from, "@dst": row.to })[name] ?? row.data[name]);

function read({ type, edge, id, from, to, data: given = {} }, types) {
  const declared =
    (edge ? types.edge : types.node).get(edge ?? type) ?? fail(`unknown type '${edge ?? type}'`);
  const row = { kind: declared.kind, type: declared.name, id, from, to, data: {} };
  for (const [name, value] of Object.entries(given)) {
    const property = declared.properties.get(name);
    if (name === "id" && !HAS_MODERN_ROWS) row.id = value;
    else if (!property) fail(`unknown input field '${name}'`);
    else if (value !== null) row.data[name] = stored(value, property.type);
  }
  const key = declared.constraints.find(({ kind }) => kind === "key");
  if (!key) return { ...row, id: row.id ?? randomUUID() };
  const texts = tupleOf(row, key.members).map(String);
  const derived = texts.length > 1 ? JSON.stringify(texts) : texts[0];
  return (row.id ?? derived) === derived
    ? { ...row, id: derived }
    : fail("the id does not match the key");
}

function checkType(declared, own, idsOf) {
  for (const { name, nullable } of declared.properties.values())
    if (!nullable && own.some(({ data }) => data[name] === undefined)) fail(`${name} is required`);
  for (const { kind, members } of declared.constraints) {
    const tuples = own
      .map((row) => tupleOf(row, members))
      .filter((tuple) => !tuple.includes(undefined));
    if (kind === "unique" && new Set(tuples.map(String)).size < tuples.length)
      fail("@unique violation");
  }
  if (!declared.endpoints) return;
  const [sources, targets] = ["from", "to"].map((end) => idsOf(declared.endpoints[end].text));
  const degrees = new Map(BINDS_ALL_NODES ? Array.from(sources, (id) => [id, 0]) : []);
  for (const { from, to } of own) {
    if (!sources.has(from) || !targets.has(to)) fail("endpoint not found");
    degrees.set(from, (degrees.get(from) ?? 0) + 1);
  }
  const { min, max } = declared.cardinality;
  if ([...degrees.values()].some((count) => count < min || count > (max ?? count)))
    fail("@card violation");
}

export function checked(graph) {
  const types = typesOf(graph.schema);
  const rowsOf = (kind, name) => graph.rows.filter((row) => row.kind === kind && row.type === name);
  const idsOf = (name) => new Set(rowsOf("node", name).map(({ id }) => id));
  for (const declared of [...types.node.values(), ...types.edge.values()])
    checkType(declared, rowsOf(declared.kind, declared.name), idsOf);
  return graph;
}

export function loaded(graph, text, mode) {
  const types = typesOf(graph.schema);
  const rows = text
    .split("\n")
    .filter(Boolean)
    .map((line) => read(JSON.parse(line), types));
  const tableOf = ({ kind, type }) => `${kind}:${type}`;
  const keyOf = (row) => `${tableOf(row)} ${row.id}`;
  const counts = new Map();
  for (const row of rows) counts.set(tableOf(row), (counts.get(tableOf(row)) ?? 0) + 1);
  if (mode !== "overwrite" && Math.max(...counts.values()) > 8192) fail("resource limit exceeded");
  const keys = new Set(rows.map(keyOf));
  const kept = graph.rows.filter((row) =>
    mode === "overwrite" ? !counts.has(tableOf(row)) : !keys.has(keyOf(row)),
  );
  if (keys.size < rows.length || (mode === "append" && kept.length < graph.rows.length))
    fail("the id exists");
  return checked({ ...graph, rows: [...kept, ...rows] });
}

export const datasetsOf = ({ schema, rows }) =>
  [...typesOf(schema).node.values(), ...typesOf(schema).edge.values()].map(({ kind, name }) => ({
    entity_kind: kind,
    type_name: name,
    entity_count: rows.filter((row) => row.kind === kind && row.type === name).length,
  }));

export function exported({ schema, rows }, names) {
  const types = typesOf(schema);
  if (names?.some((name) => !types.node.has(name) && !types.edge.has(name)))
    fail("unknown export type");
  return rows
    .filter(({ type }) => names?.includes(type) ?? true)
    .toSorted((a, b) => a.kind.localeCompare(b.kind))
    .map(({ kind, type, id, from, to, data: held }) => {
      const data = HAS_MODERN_ROWS ? {} : { id };
      for (const { name, type: valueType } of types[kind].get(type).properties.values())
        data[name] =
          held[name] === undefined
            ? HAS_MODERN_ROWS
              ? undefined
              : null
            : shown(held[name], valueType);
      return `${JSON.stringify({ [kind === "edge" ? kind : "type"]: type, id: HAS_MODERN_ROWS ? id : undefined, from, to, data })}\n`;
    })
    .join("");
}
