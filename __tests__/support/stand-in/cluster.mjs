// The stand-in's clusters: their state, their lock, their server, and the `cluster` commands. A test can put
// two files in `__cluster`. With `slow`, a served apply outlasts its command. With `fatal`, the next direct
// apply dies.
import { randomUUID } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";
import { parse } from "yaml";
import { changesBetween, readFolder, refuse } from "./cluster-folder.mjs";
import { stepsOf } from "./graph.mjs";
import { fail, failWith, from, misuse, unsuited } from "./release.mjs";
import { applyTo, create, isGraph, open } from "./store.mjs";
import { folderOf, targetOf } from "./targets.mjs";

const pathIn = (root, name) => `${root}/__cluster/${name}`;
const graphPath = (root, id) => `${root}/graphs/${id}.omni`;
const has = (root, name) => existsSync(pathIn(root, name));
const read = (root, name) => (has(root, name) ? readFileSync(pathIn(root, name), "utf8") : null);
const remove = (root, name) => rmSync(pathIn(root, name), { force: true });
const stateOf = (root) => JSON.parse(read(root, "state.json") ?? "{}");

function write(root, name, text) {
  mkdirSync(`${root}/__cluster`, { recursive: true });
  writeFileSync(pathIn(root, name), text);
}

export function rootAround(graph) {
  const root = resolve(graph, "../..");
  return existsSync(`${root}/__cluster`) ? root : undefined;
}

function takeLock(root, isKept) {
  const held = read(root, "lock");
  if (held) fail(`[state_lock_held] cluster state lock already exists (lock id ${held})`);
  const id = randomUUID();
  if (isKept) write(root, "lock", id);
  return id;
}

/** From 0.12, a direct write takes the lock, says so, and keeps it. */
export function admit(call, root) {
  if (root === undefined || !from("0.12")) return;
  if (has(root, "outstanding")) fail("a deployment is outstanding");
  call.stderr += `cluster admission retained: root=${root} lock_id=${takeLock(root, true)}. Unlock it.\n`;
}

/** Gives the flags that the server was started with. */
export const runningServer = (root) => read(root, "server") ?? fail("connection refused");

function declaredRoot({ flags: { config }, home }) {
  const { storage } = parse(readFileSync(`${config}/cluster.yaml`, "utf8"));
  return { storage, folder: folderOf(storage ?? config, home) };
}

function clusterAt(call) {
  const target = targetOf(call);
  if (target.kind === "managed") unsuited("a managed cluster takes no local --config");
  if (target.kind === "graph") unsuited("this command needs a root or a server");
  if (target.isServed) runningServer(target.folder);
  if (target.isServed && call.flags.as) fail("--as cannot be used with a server");
  return target;
}

/** For `plan` and `apply`. */
function rootToApply(call) {
  const declared = declaredRoot(call);
  if (!(from("0.14") || (from("0.13") && call.flags.server))) return declared;
  const target = clusterAt(call);
  if (declared.storage && target.folder !== declared.folder)
    refuse("storage_root_invalid", "storage disagrees with the target");
  return target;
}

const rootOfState = (call) => (from("0.12") ? clusterAt(call) : declaredRoot(call));

function plan(call) {
  const { folder: root } = rootToApply(call);
  const { resources, schemas } = readFolder(call.flags.config);
  const changes = changesBetween(stateOf(root), resources);
  const isRefused = ([id, schema]) =>
    isGraph(graphPath(root, id)) &&
    stepsOf(open(graphPath(root, id)).schema, schema).some(
      ({ kind }) => kind === "unsupported_change",
    );
  if (from("0.12") && Object.entries(schemas).some(isRefused))
    refuse("schema_migration_unsupported", "the change cannot be applied");
  return { ok: true, changes };
}

/** Gives whether the cluster converged. Graphs are applied one by one. */
function converge(root, { resources, schemas }, actor) {
  const state = stateOf(root);
  for (const [id, schema] of Object.entries(schemas)) {
    const [path, key] = [graphPath(root, id), `schema.${id}`];
    if (state[key] === resources[key]) continue;
    (isGraph(path) ? applyTo : create)(path, schema, actor);
    write(root, "state.json", JSON.stringify(Object.assign(state, { [key]: resources[key] })));
  }
  const gone = Object.keys(state).filter((key) => key.startsWith("graph.") && !resources[key]);
  const kept = gone.filter((key) => !from("0.13") && !has(root, key));
  for (const key of gone.filter((one) => !kept.includes(one)))
    rmSync(graphPath(root, key.slice("graph.".length)), { recursive: true });
  const left = Object.fromEntries(kept.map((key) => [key, state[key]]));
  write(root, "state.json", JSON.stringify({ ...left, ...resources }));
  return kept.length === 0;
}

const served = (isDone) => ({
  deployment: isDone
    ? { status: "complete", result: { converged: true } }
    : { status: "outstanding" },
  active: isDone,
  in_progress: !isDone,
});

function applyServed(call, root, folder) {
  if (has(root, "running")) fail("a deployment is outstanding");
  const id = `ledger:1:${randomUUID()}`;
  call.stderr += `Deployment-ID: ${id}\n`;
  appendFileSync(pathIn(root, "sent"), `${id}\n`);
  if (!has(root, "slow")) return served(converge(root, folder));
  write(root, "running", JSON.stringify({ id, folder, asked: 0 }));
  return failWith({ deployment_id: id, outcome: "wait_timeout" }, 5);
}

function reconcile(call) {
  const { folder: root } = clusterAt(call);
  if (read(root, "outstanding") !== call.flags["deployment-id"]) fail("no such deployment");
  call.stderr += `Admission lock retained: ${takeLock(root, true)} (${root}); unlock it\n`;
  remove(root, "outstanding");
  return failWith({ status: "complete", result: { converged: false } });
}

function apply(call) {
  const { config, as: actor, timeout } = call.flags;
  if (call.flags["writers-stopped"]) return reconcile(call);
  const { folder: root, isServed } = rootToApply(call);
  const folder = readFolder(config);
  if (isServed) return applyServed(call, root, folder);
  if (timeout) misuse("deployment wait options require a server");
  if (!from("0.12")) {
    if (!has(root, "state.json")) refuse("state_missing", "run `cluster import`");
    takeLock(root, false);
    return { ok: true, converged: converge(root, folder, actor), diagnostics: [] };
  }
  if (!actor) fail("a direct apply needs --as");
  if (has(root, "outstanding")) fail("a deployment is outstanding");
  const id = `ledger:1:${randomUUID()}`;
  const lock = takeLock(root, !from("0.16") || has(root, "fatal"));
  call.stderr += `Deployment-ID: ${id}\nCluster-root: ${root}\nAdmission lock: ${lock}; retain it\n`;
  if (has(root, "fatal")) {
    remove(root, "fatal");
    write(root, "outstanding", id);
    fail("killed", { exitCode: 137 });
  }
  const answer = { status: "complete", result: { converged: converge(root, folder, actor) } };
  return answer.result.converged ? answer : failWith(answer);
}

/** A slow deployment ends when it has been asked about three times. */
function servedStatus({ flags }, root) {
  const running = JSON.parse(read(root, "running"));
  if (running?.asked === 2) {
    converge(root, running.folder);
    remove(root, "running");
  } else if (running)
    write(root, "running", JSON.stringify({ ...running, asked: running.asked + 1 }));
  const isDone = !has(root, "running");
  if (!flags["deployment-id"])
    return {
      status: { outstanding_id: isDone ? null : running.id },
      active: isDone,
      in_progress: !isDone,
    };
  return isDone || !flags.wait ? served(isDone) : failWith({ outcome: "wait_timeout" }, 5);
}

function status(call) {
  const { folder: root, isServed } = rootOfState(call);
  if (isServed) return servedStatus(call, root);
  const lock_id = read(root, "lock");
  if (!from("0.12"))
    return { ok: true, state_observations: { state_found: has(root, "state.json"), lock_id } };
  if (!has(root, "state.json") && !lock_id) refuse("state_missing", "the root has no ledger");
  return { lock_id, outstanding_id: read(root, "outstanding") };
}

/** It adopts the graphs that are there. */
function importState(call) {
  const { folder: root } = declaredRoot(call);
  const entries = Object.entries(readFolder(call.flags.config).resources).filter(([key]) => {
    const [kind, id] = key.split(".");
    return ["graph", "schema"].includes(kind) && isGraph(graphPath(root, id));
  });
  write(root, "state.json", JSON.stringify(Object.fromEntries(entries)));
}

export const CLUSTER_COMMANDS = {
  "cluster validate": (call) => ({ ok: Boolean(readFolder(call.flags.config)) }),
  "cluster plan": plan,
  "graphs list"(call) {
    const { folder: root, isServed } = targetOf(call);
    if (!isServed) unsuited("this command needs a server");
    runningServer(root);
    const ids = Object.keys(stateOf(root)).flatMap((key) => /^graph\.(.*)/.exec(key)?.[1] ?? []);
    return { graphs: ids.map((graph_id) => ({ graph_id })) };
  },
  "cluster apply": apply,
  "cluster status": status,
  "cluster force-unlock"(call, id) {
    const { folder: root, isServed } = rootOfState(call);
    if (isServed) unsuited("this command needs a cluster's storage root");
    if (read(root, "lock") !== id) fail(`the lock ${id} is not held`);
    remove(root, "lock");
  },
  ...(!from("0.12") && { "cluster import": importState }),
  ...(!from("0.13") && {
    "cluster approve": (call, resource) =>
      write(declaredRoot(call).folder, resource, call.flags.as),
  }),
  // The engine's server is a program of its own. These two stand for it.
  "server start"(_, root, ...features) {
    if (from("0.12")) takeLock(root, true);
    write(root, "server", features.join());
  },
  "server stop"(_, root) {
    if (has(root, "server") && from("0.14")) remove(root, "lock");
    remove(root, "server");
  },
};
