// The stand-in's clusters: their lock, their server, and `cluster apply`.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parse } from "yaml";
import { fail, from, unsuited } from "./release.mjs";
import { applyTo, create, isGraph } from "./store.mjs";
import { folderOf, targetOf } from "./targets.mjs";

const text = (path) => readFileSync(path, "utf8");
const lockPath = (root) => `${root}/__cluster/lock`;
const serverPath = (root) => `${root}/__cluster/server`;
const lockOf = (root) => (existsSync(lockPath(root)) ? text(lockPath(root)) : null);

export function rootAround(graph) {
  const root = resolve(graph, "../..");
  return existsSync(`${root}/__cluster`) ? root : undefined;
}

/** From 0.12, one writer at a time holds the lock, and some keep it when they end. */
export function takeLock(root, isKept) {
  if (root === undefined || !from("0.12")) return;
  if (lockOf(root)) fail(`state_lock_held: the cluster's lock ${lockOf(root)} is held`);
  if (isKept) writeFileSync(lockPath(root), randomUUID());
}

/** Gives the flags that the server was started with. */
export const runningServer = (root) =>
  existsSync(serverPath(root)) ? text(serverPath(root)) : fail("connection refused");

function rootToApply(call, declared) {
  const { flags } = call;
  if (!(from("0.14") || (from("0.13") && flags.server))) return { folder: declared };
  const target = targetOf(call);
  if (target.kind === "managed") unsuited("a managed cluster takes no local --config");
  if (target.kind === "graph") unsuited("cluster apply needs a root or a server");
  return target;
}

function apply(call) {
  const { config, as: actor } = call.flags;
  const { graphs, storage } = parse(text(`${config}/cluster.yaml`));
  const declared = folderOf(storage ?? config, call.home);
  const { folder: root, isServed } = rootToApply(call, declared);
  if (storage && root !== declared) fail("storage_root_invalid: storage disagrees with the target");
  if (isServed && actor) fail("--as cannot be used with a server");
  if (isServed) runningServer(root);
  else if (from("0.12")) {
    if (!actor) fail("a direct apply needs --as");
    mkdirSync(`${root}/__cluster`, { recursive: true });
    takeLock(root, !from("0.16"));
  }
  for (const [id, { schema }] of Object.entries(graphs)) {
    const path = `${root}/graphs/${id}.omni`;
    (isGraph(path) ? applyTo : create)(path, text(`${config}/${schema}`), actor);
  }
  for (const id of readdirSync(`${root}/graphs`).map((name) => basename(name, ".omni")))
    if (!graphs[id] && (from("0.13") || existsSync(`${root}/__cluster/graph.${id}`)))
      rmSync(`${root}/graphs/${id}.omni`, { recursive: true });
}

function directRoot(call) {
  const { kind, folder } = targetOf(call);
  return kind === "root" ? folder : unsuited("this command needs a cluster's storage root");
}

export const CLUSTER_COMMANDS = {
  "cluster apply": apply,
  "cluster status": (call) => ({ lock_id: lockOf(directRoot(call)) }),
  "cluster force-unlock"(call, id) {
    const root = directRoot(call);
    if (lockOf(root) !== id) fail(`the lock ${id} is not held`);
    rmSync(lockPath(root));
  },
  ...(!from("0.12") && {
    "cluster import": ({ flags }) => void mkdirSync(`${flags.config}/__cluster`),
  }),
  ...(!from("0.13") && {
    "cluster approve": ({ flags }, resource) =>
      writeFileSync(`${flags.config}/__cluster/${resource}`, flags.as),
  }),
  // The engine's server is a program of its own. These two stand for it.
  "server start"(_, root, ...features) {
    takeLock(root, true);
    writeFileSync(serverPath(root), features.join());
  },
  "server stop"(_, root) {
    if (existsSync(serverPath(root)) && from("0.14")) rmSync(lockPath(root));
    rmSync(serverPath(root), { force: true });
  },
};
