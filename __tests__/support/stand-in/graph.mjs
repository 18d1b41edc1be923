// The stand-in engine's graphs: one JSON file each. It plans with the planner's own library, and
// checks rows with code of its own. The contract tests hold it to the real engine.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { planMigration, toJson } from "../../../dist/index.js";

export const RELEASE = process.env.STAND_IN_RELEASE;
export const IS_MODERN = RELEASE !== "0.10";

export function fail(message, exitCode = 1) {
  console.error(`Error: \n   0: \x1b[91m${message}\x1b[0m\n\nLocation:\n   src/main.rs:1`);
  process.exit(exitCode);
}

function plan(accepted, proposed) {
  try {
    const made = planMigration(accepted, proposed, { engine: RELEASE });
    return made.readable ? made : fail("parse error");
  } catch (error) {
    return fail(`parse error: ${error.message}`);
  }
}

export const typesOf = (schema) => plan("", schema).schemas.after.types;
export const stepsOf = (accepted, proposed) => toJson(plan(accepted, proposed)).steps;
export const isGraph = (path) => existsSync(`${path}/graph.json`);

export function open(path) {
  if (!isGraph(path)) fail(`storage: Dataset at path ${path} was not found`);
  return JSON.parse(readFileSync(`${path}/graph.json`, "utf8"));
}

export function save(path, graph) {
  mkdirSync(path, { recursive: true });
  writeFileSync(`${path}/graph.tmp`, JSON.stringify(graph));
  renameSync(`${path}/graph.tmp`, `${path}/graph.json`);
}

export function commit(path, graph) {
  const parent = graph.commits[0]?.graph_commit_id ?? null;
  const made = { graph_commit_id: randomUUID(), parent_commit_id: parent };
  save(path, { ...graph, commits: [made, ...graph.commits] });
  return made;
}

export function create(path, schema) {
  if (isGraph(path)) fail(`graph already initialized at ${path}`);
  typesOf(schema);
  commit(path, { schema, rows: [], branches: ["main"], commits: [] });
}

const APPLIES = {
  rename_type: (row, { type_kind, from, to }) =>
    row.kind === type_kind && row.type === from ? { ...row, type: to } : row,
  drop_type: (row, { type_kind, name }) => (row.kind === type_kind && row.type === name ? [] : row),
  rename_property(row, { type_kind, type_name, from, to }) {
    const { [from]: value, ...data } = row.data;
    return row.kind === type_kind && row.type === type_name
      ? { ...row, data: { ...data, [to]: value } }
      : row;
  },
  drop_property: (row, { type_kind, type_name, property_name }) =>
    row.kind === type_kind && row.type === type_name
      ? { ...row, data: { ...row.data, [property_name]: undefined } }
      : row,
};

export function applied(graph, schema) {
  const steps = stepsOf(graph.schema, schema);
  const refusal = steps.find(({ kind }) => kind === "unsupported_change");
  if (refusal) fail(`unsupported schema change: ${refusal.reason}`);
  if (graph.branches.length > 1) fail("schema apply requires a graph with only main");
  const rows = steps.reduce(
    (current, step) => current.flatMap((row) => APPLIES[step.kind]?.(row, step) ?? row),
    graph.rows,
  );
  return { ...graph, schema, rows };
}
