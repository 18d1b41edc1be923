// A stand-in for the engine's command line. As 0.18 it plays a release that the planner does not know.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { admit, CLUSTER_COMMANDS, rootAround, runningServer } from "./cluster.mjs";
import { stepsOf } from "./graph.mjs";
import { fail, from, misuse, RELEASE, unsuited } from "./release.mjs";
import { datasetsOf, exported, loaded } from "./rows.mjs";
import { applyTo, commit, create, open, save } from "./store.mjs";
import { operatorFile, profileOf, targetOf } from "./targets.mjs";

const LOAD_BYTES = 32 * 2 ** 20;
const text = (path) => readFileSync(path, "utf8");

function readArguments(args) {
  const valued =
    "schema data mode branch config graph as profile input output spec deployment-id".split(" ");
  const own = from("0.14")
    ? ["target", "limit", "set", "operator-config", "timeout"]
    : ["store", "server", "cluster"];
  const switches = [
    ...["json", "yes", "version"],
    ...(from("0.14") ? [] : ["quiet"]),
    ...(from("0.12") ? ["wait", "writers-stopped"] : []),
    ...(from("0.12") ? [] : ["allow-data-loss"]),
  ];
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

/** The target, with the `path` of the one graph that the command is about. */
function graphOf(call, operand) {
  const target = targetOf(call, operand);
  const { kind, folder, graph, isServed } = target;
  if (kind === "graph") return { ...target, path: folder };
  if (kind === "root" && !from("0.14") && call.command !== "optimize")
    fail("--cluster addresses a cluster-scoped command and does not apply");
  if (isServed) runningServer(folder);
  if (isServed && call.flags.as) fail("--as cannot be used with a server");
  return { ...target, path: `${folder}/graphs/${graph ?? unsuited("select --graph ID")}.omni` };
}

const opened = (call, operand) => open(graphOf(call, operand).path);

function embed(call) {
  const { flags, provider } = call;
  if (from("0.14")) operatorFile(call);
  if (provider !== "mock") fail("no embedding provider");
  const { dimension, types } = JSON.parse(text(flags.spec));
  const rows = text(flags.input)
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  for (const { type, data } of rows.filter((row) => types[row.type])) {
    const words = data[types[type].fields[0]] ?? "";
    if (words.trim() !== "" || !from("0.14"))
      data[types[type].target] ??= Array(dimension).fill(words.length);
  }
  writeFileSync(flags.output, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}

function load(call, operand) {
  const { data, mode, set, yes, as: actor } = call.flags;
  if (from("0.18") && mode !== "overwrite") misuse(`invalid value '${mode}' for '--mode <MODE>'`);
  const { path, isServed, isLocal } = graphOf(call, operand);
  const rows = text(data);
  if (isServed && set) fail("a served load takes no --set");
  if (Buffer.byteLength(rows) > LOAD_BYTES && (isServed || (from("0.14") && !set)))
    fail("resource limit exceeded");
  if (mode === "overwrite" && !isLocal && !yes) fail("an overwrite that is not local needs --yes");
  if (!isServed) admit(call, rootAround(path));
  return { commit: commit(path, loaded(open(path), rows, mode), actor) };
}

/** A file `unindexable` in the graph's folder names a type whose indexes cannot be built. */
function optimize(call, operand) {
  const { path, kind, folder, isServed } = graphOf(call, operand);
  if (isServed && (kind === "managed" || !from("0.16"))) unsuited("optimize needs direct storage");
  if (isServed && !runningServer(folder).includes("operation-routes"))
    fail("the operation routes are off");
  if (call.flags.as && !from("0.16")) fail("--as does not apply to optimize");
  if (!isServed) admit(call, rootAround(path));
  const failing = existsSync(`${path}/unindexable`) ? text(`${path}/unindexable`).trim() : "";
  if (failing && !from("0.16")) fail("index build failed");
  commit(path, open(path), call.flags.as);
  const datasets = datasetsOf(open(path)).map(({ entity_kind, type_name }) => {
    const type_key = `${entity_kind}:${type_name}`;
    if (!from("0.16")) return { type_key, skipped: null };
    return type_key === failing
      ? { type_key, outcome: "failed", error: "index build failed" }
      : { type_key, outcome: "optimized" };
  });
  return isServed ? { operation: { state: "succeeded", outcome: { datasets } } } : { datasets };
}

const COMMANDS = {
  ...CLUSTER_COMMANDS,
  embed,
  load,
  optimize,
  init: (call, path) => create(targetOf(call, path).folder, text(call.flags.schema)),
  export: (call, path) => exported(opened(call, path), call.flags.type),
  snapshot: (call, path) => ({ datasets: datasetsOf(opened(call, path)) }),
  "schema show": (call, path) => ({
    schema_source: opened(call, path).schema,
    system_columns: from("0.11") ? { id: "__id" } : undefined,
  }),
  "schema plan"(call, operand) {
    const { path, isServed } = graphOf(call, operand);
    if (isServed) unsuited("schema plan needs direct storage");
    const steps = stepsOf(open(path).schema, text(call.flags.schema));
    return { supported: steps.every(({ kind }) => kind !== "unsupported_change"), steps };
  },
  "schema apply"(call, operand) {
    const { path, kind } = graphOf(call, operand);
    if (kind !== "graph") unsuited("schema apply needs a standalone graph");
    if (rootAround(path)) fail("the graph is inside a cluster");
    applyTo(path, text(call.flags.schema), call.flags.as);
  },
  "branch list": (call, path) => ({ branches: opened(call, path).branches }),
  "branch create"(call, name) {
    const { path } = graphOf(call);
    save(path, { ...open(path), branches: [name, "main"] });
  },
  "branch delete"(call) {
    const { path } = graphOf(call);
    save(path, { ...open(path), branches: ["main"] });
  },
  "commit list": (call, path) => ({
    commits: opened(call, path).commits.slice(0, call.flags.limit),
  }),
  ...(!from("0.14") && { "profile show": profileOf }),
};

function run(call, args) {
  const { values, positionals } = readArguments(args);
  if (values.version) return `omnigraph ${RELEASE}.0\n`;
  call.flags = values;
  call.command = positionals.splice(0, COMMANDS[positionals[0]] ? 1 : 2).join(" ");
  const command = COMMANDS[call.command] ?? misuse(`unrecognized subcommand '${call.command}'`);
  const answer = command(call, ...positionals) ?? "";
  return typeof answer === "string" ? answer : `${JSON.stringify(answer)}\n`;
}

/** Gives the exit code and both streams. */
export function runCommand(args, { provider, home }) {
  const call = { provider, home, flags: {}, stderr: "" };
  try {
    const stdout = run(call, args);
    return { exitCode: 0, stdout, stderr: call.stderr };
  } catch ({ message, stack, exitCode = 101, code, answer }) {
    if (answer) return { exitCode, stdout: `${JSON.stringify(answer)}\n`, stderr: call.stderr };
    const error = exitCode === 101 ? stack : message;
    if (from("0.14") && call.flags.json && exitCode === 1) {
      const failure = { error, code, disposition: { effects: "none", action: "refresh" } };
      return { exitCode, stdout: `${JSON.stringify(failure, null, 2)}\n`, stderr: call.stderr };
    }
    const report = `Error: \n   0: \x1b[91m${error}\x1b[0m\n\nLocation:\n   src/main.rs:1\n`;
    return { exitCode, stdout: "", stderr: call.stderr + report };
  }
}
