// The stand-in engine's folders, each with one JSON file for the graph.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { applied, committed, emptyGraph } from "./graph.mjs";
import { fail, from } from "./release.mjs";
import { checked } from "./rows.mjs";

export const isGraph = (path) => existsSync(`${path}/graph.json`);

function replace(path, text) {
  writeFileSync(`${path}.tmp`, text);
  renameSync(`${path}.tmp`, path);
}

export function save(path, graph) {
  mkdirSync(path, { recursive: true });
  if (!from("0.12")) replace(`${path}/_schema.pg`, graph.schema);
  replace(`${path}/graph.json`, JSON.stringify(graph));
}

export function commit(path, graph, actor) {
  if (existsSync(`${path}/__manifest/_refs/branches/__schema_apply_lock__.json`))
    fail("schema apply is already in progress");
  const next = committed(graph, actor);
  save(path, next);
  return next.commits[0];
}

/** As 0.10, it takes any write in flight for a crashed one, and undoes it. */
export function open(path) {
  if (!isGraph(path)) fail(`storage: Dataset at path ${path} was not found`);
  const graph = JSON.parse(readFileSync(`${path}/graph.json`, "utf8"));
  const records = `${path}/__recovery`;
  if (from("0.12") || !existsSync(records) || readdirSync(records).length === 0) return graph;
  rmSync(records, { recursive: true });
  save(path, committed(graph, "omnigraph:recovery"));
  return open(path);
}

export function create(path, schema) {
  if (isGraph(path)) fail(`graph already initialized at ${path}`);
  save(path, emptyGraph(schema));
}

export function applyTo(path, schema, actor) {
  const graph = open(path);
  if (graph.schema !== schema) commit(path, checked(applied(graph, schema)), actor);
}
