// The stand-in engine's graphs, as plain data. It plans with the planner's own library, and checks rows
// with code of its own. The contract tests hold it to the real engine.
import { randomUUID } from "node:crypto";
import { planMigration, toJson } from "../../../dist/index.js";
import { fail, from, RELEASE } from "./release.mjs";

function plan(accepted, proposed) {
  try {
    const made = planMigration(accepted, proposed, { engine: from("0.17") ? "0.17" : RELEASE });
    return made.readable ? made : fail("parse error");
  } catch (error) {
    return fail(`parse error: ${error.message}`);
  }
}

const plans = new Map();

function planned(accepted, proposed) {
  const key = JSON.stringify([accepted, proposed]);
  if (!plans.has(key)) plans.set(key, plan(accepted, proposed));
  return plans.get(key);
}

export const typesOf = (schema) => planned("", schema).schemas.after.types;
export const stepsOf = (accepted, proposed) => toJson(planned(accepted, proposed)).steps;

export function committed(graph, actor = null) {
  const parent = graph.commits[0]?.graph_commit_id ?? null;
  const made = { graph_commit_id: randomUUID(), parent_commit_id: parent, actor_id: actor };
  return { ...graph, commits: [made, ...graph.commits] };
}

export function emptyGraph(schema) {
  typesOf(schema);
  return committed({ schema, rows: [], branches: ["main"], commits: [] });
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
