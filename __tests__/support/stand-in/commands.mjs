// A stand-in for the engine's command line, as 0.10 or as 0.17: STAND_IN_RELEASE says which.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { applied, fail, IS_MODERN, RELEASE, stepsOf } from "./graph.mjs";
import { checked, datasetsOf, exported, loaded } from "./rows.mjs";
import { commit, create, isGraph, open, save } from "./store.mjs";

const misuse = (message) => fail(message, IS_MODERN ? 64 : 2);
const text = (path) => readFileSync(path, "utf8");
const json = (value) => `${JSON.stringify(value)}\n`;

function readArguments(args) {
  const valued = [
    "schema",
    "data",
    "mode",
    "branch",
    "config",
    "graph",
    "as",
    "input",
    "output",
    "spec",
  ];
  const own = IS_MODERN ? ["target", "limit", "set", "operator-config"] : ["store"];
  const switches = ["json", "yes", "version", ...(IS_MODERN ? [] : ["quiet", "allow-data-loss"])];
  const options = Object.fromEntries([
    ...[...valued, ...own].map((name) => [name, { type: "string" }]),
    ["type", { type: "string", multiple: true }],
    ...switches.map((name) => [name, { type: "boolean" }]),
  ]);
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    return misuse(error.message);
  }
}

/** Those of the call in progress. */
let flags;

function pathOf(operand) {
  if (IS_MODERN && operand) misuse(`unexpected argument '${operand}'`);
  const path = flags.store ?? flags.target ?? operand ?? misuse("no graph is named");
  if (flags.graph || (IS_MODERN && !/[/:]/.test(path))) fail(`no registered target '${path}'`);
  return path;
}

function apply(path, schema) {
  const graph = open(path);
  if (graph.schema !== schema) commit(path, checked(applied(graph, schema)));
}

async function applyCluster() {
  if (IS_MODERN && !flags.target) fail("this would go to the operator's default cluster");
  const { graphs } = (await import("yaml")).parse(text(`${flags.config}/cluster.yaml`));
  for (const [id, { schema }] of Object.entries(graphs)) {
    const path = `${flags.config}/graphs/${id}.omni`;
    (isGraph(path) ? apply : create)(path, text(`${flags.config}/${schema}`));
  }
  for (const id of readdirSync(`${flags.config}/graphs`).map((name) => basename(name, ".omni")))
    if (!graphs[id] && (IS_MODERN || existsSync(`${flags.config}/__cluster/graph.${id}`)))
      rmSync(`${flags.config}/graphs/${id}.omni`, { recursive: true });
}

function embed() {
  if (flags.provider !== "mock") fail("no embedding provider");
  const { dimension, types } = JSON.parse(text(flags.spec));
  const rows = text(flags.input)
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const vectorOf = (words) => Array(dimension).fill(words.length);
  for (const { type, data } of rows)
    if (types[type]) data[types[type].target] ??= vectorOf(data[types[type].fields[0]] ?? "");
  writeFileSync(flags.output, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}

const COMMANDS = {
  init: (path) => create(path, text(flags.schema)),
  embed,
  export: (path) => exported(open(pathOf(path)), flags.type),
  snapshot: (path) => json({ datasets: datasetsOf(open(pathOf(path))) }),
  optimize: (path) => void commit(pathOf(path), open(pathOf(path))),
  load: (path) =>
    json({
      commit: commit(pathOf(path), loaded(open(pathOf(path)), text(flags.data), flags.mode)),
    }),
  "schema show": (path) =>
    json({
      schema_source: open(pathOf(path)).schema,
      system_columns: IS_MODERN ? { id: "__id" } : undefined,
    }),
  "schema plan"(path) {
    const steps = stepsOf(open(pathOf(path)).schema, text(flags.schema));
    return json({ supported: steps.every(({ kind }) => kind !== "unsupported_change"), steps });
  },
  "schema apply"(path) {
    if (existsSync(`${pathOf(path)}/../../__cluster`)) fail("the graph is inside a cluster");
    apply(pathOf(path), text(flags.schema));
  },
  "branch list": (path) => json({ branches: open(pathOf(path)).branches }),
  "branch create": (name) => save(pathOf(), { ...open(pathOf()), branches: [name, "main"] }),
  "branch delete": () => save(pathOf(), { ...open(pathOf()), branches: ["main"] }),
  "commit list": (path) => json({ commits: open(pathOf(path)).commits.slice(0, flags.limit) }),
  "cluster import": () => mkdirSync(`${flags.config}/__cluster`),
  "cluster approve": (resource) => writeFileSync(`${flags.config}/__cluster/${resource}`, flags.as),
  "cluster apply": applyCluster,
};

/** Gives the command's output. It throws an error with an `exitCode` if the command fails. */
export async function runCommand(args, provider) {
  const { values, positionals } = readArguments(args);
  flags = { ...values, provider };
  if (flags.version) return `omnigraph ${RELEASE}.0\n`;
  const words = positionals.splice(0, COMMANDS[positionals[0]] ? 1 : 2).join(" ");
  const command = COMMANDS[words] ?? misuse(`unrecognized subcommand '${words}'`);
  return (await command(...positionals)) ?? "";
}
