// How the stand-in finds what a command is about. Everything is a folder: `s3://bucket/x` is `x` in the
// home folder, and so is the root of the server `https://x.example`.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "yaml";
import { fail, from, misuse, unsuited } from "./release.mjs";

/** From 0.14 every command reads it, even for a plain path. */
export function operatorFile({ flags, home }) {
  const path = flags["operator-config"] ?? `${home}/.omnigraph/config.yaml`;
  if (!existsSync(path))
    return flags["operator-config"] ? fail(`cannot read operator configuration ${path}`) : {};
  const config = parse(readFileSync(path, "utf8"));
  return from("0.14") && config?.version !== 1
    ? fail(`${path}: operator configuration requires version: 1`)
    : config;
}

const isRemote = (uri) => uri.startsWith("s3://");

export const folderOf = (uri, home) =>
  resolve(
    uri
      .replace(/^file:\/\//, "")
      .replace(/^s3:\/\/[^/]+/, home)
      .replace(/^https:\/\/(\w+)\.example\/?$/, `${home}/$1`),
  );

export function profileOf(call, name) {
  const { profiles, servers, clusters } = operatorFile(call);
  const {
    server,
    cluster,
    store,
    default_graph = null,
  } = profiles?.[name] ?? fail(`unknown profile '${name}'`);
  const [scope_kind, endpoint] = server
    ? ["server", servers[server].url]
    : cluster
      ? ["cluster", clusters[cluster].root]
      : ["store", store];
  return { name, scope_kind, target: server ?? cluster ?? store, endpoint, default_graph };
}

const PROFILE_KINDS = { server: "server", cluster: "root", store: "graph" };

function byEarlyFlags(call, operand) {
  const { store = operand, server, cluster, profile, graph } = call.flags;
  if (store)
    return graph ? fail("--graph selects a graph within a scope") : { kind: "graph", uri: store };
  if (cluster) return { kind: "root", uri: cluster, graph };
  if (server) {
    const uri = operatorFile(call).servers?.[server]?.url ?? server;
    return { kind: "server", uri, graph };
  }
  const bound = profileOf(call, profile ?? fail("no graph is named"));
  const kind = PROFILE_KINDS[bound.scope_kind];
  return { kind, uri: bound.endpoint, graph: graph ?? bound.default_graph };
}

function checkObjectStore(command, kind) {
  const isTaken =
    kind === "root"
      ? from("0.15") && /^(cluster|optimize)/.test(command)
      : from("0.17") && !/^(schema plan|optimize)/.test(command);
  if (!isTaken)
    fail("inline access supports local storage only for this command", { code: "target_invalid" });
}

function byTarget(call, operand) {
  const { flags, command } = call;
  if (operand && command !== "init") misuse(`unexpected argument '${operand}'`);
  if (flags.profile) fail("--profile selects an account", { code: "argument_conflict" });
  const { targets } = operatorFile(call);
  const label = operand ?? flags.target ?? fail("select --target", { code: "target_required" });
  if (operand || /[/:]/.test(label)) {
    const kind = flags.graph || command.startsWith("cluster") ? "root" : "graph";
    if (isRemote(label)) checkObjectStore(command, kind);
    return { label, source: "inline", kind, uri: label, graph: flags.graph };
  }
  const entry = targets?.[label] ?? fail(`unknown target '${label}'`, { code: "target_unknown" });
  const kind = entry.scope ?? entry.kind;
  if (kind === "graph" && flags.graph) unsuited("this target already identifies its graph");
  const graph = command.startsWith("cluster") ? undefined : (flags.graph ?? entry.default_graph);
  return { label, source: "explicit", kind, uri: entry.uri ?? entry.endpoint, graph };
}

function targetLine({ label, source, kind, uri, graph }, home) {
  const place = isRemote(uri) ? uri : folderOf(uri, home);
  const destination = {
    server: `server ${uri}`,
    managed: `managed https://api.example; organization=o; cluster=c; incarnation=i; endpoint=${uri}`,
  }[kind];
  const direct = `direct ${kind} ${place}; requested=${uri}; provider=${isRemote(uri) ? "S3" : "Local"}`;
  return `target ${label} (${source}): ${destination ?? direct}${graph ? `; graph=${graph}` : ""}\n`;
}

/** `folder` is that of a graph or of a cluster's root, as the target's kind says. */
export function targetOf(call, operand) {
  const target = (from("0.14") ? byTarget : byEarlyFlags)(call, operand);
  if (from("0.14")) call.stderr += targetLine(target, call.home);
  const isServed = target.kind === "server" || target.kind === "managed";
  const folder = folderOf(target.uri, call.home);
  return { ...target, folder, isServed, isLocal: !isServed && !isRemote(target.uri) };
}
