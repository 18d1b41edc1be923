// What the stand-in makes of a cluster's folder: its resources, each with a digest.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { parse } from "yaml";
import { checkQueries } from "../../../dist/index.js";
import { failWith, from, RELEASE } from "./release.mjs";

export const refuse = (code, message) =>
  failWith({ ok: false, diagnostics: [{ severity: "error", code, message }] });

const digestOf = (...parts) => createHash("sha256").update(JSON.stringify(parts)).digest("hex");

const textAt = (path) =>
  existsSync(path) ? readFileSync(path, "utf8") : refuse("file_missing", path);

const queriesIn = (file) =>
  textAt(file)
    .split(/(?=\bquery \w+\()/)
    .flatMap((text) =>
      text.startsWith("query") ? { name: /\w+(?=\()/.exec(text)[0], text, file } : [],
    );

function storedQueries(declared = [], folder) {
  if (typeof declared === "object" && !Array.isArray(declared))
    return Object.entries(declared).flatMap(([name, { file }]) =>
      queriesIn(`${folder}/${file}`).filter((query) => query.name === name),
    );
  return [declared]
    .flat()
    .map((path) => `${folder}/${path}`)
    .flatMap((path) =>
      statSync(path).isDirectory() ? readdirSync(path).map((name) => `${path}/${name}`) : path,
    )
    .flatMap(queriesIn);
}

export function readFolder(folder) {
  const { graphs = {}, policies = {}, storage } = parse(textAt(`${folder}/cluster.yaml`));
  const engine = from("0.17") ? "0.17" : RELEASE;
  const resources = {};
  const schemas = {};
  for (const [id, settings] of Object.entries(graphs)) {
    schemas[id] = textAt(`${folder}/${settings.schema}`);
    const digests = storedQueries(settings.queries, folder).map(({ name, text, file }) => {
      if (checkQueries(schemas[id], text, { engine }).some(({ severity }) => severity === "error"))
        refuse("query_typecheck_error", name);
      return (resources[`query.${id}.${name}`] = digestOf(textAt(file)));
    });
    resources[`schema.${id}`] = digestOf(schemas[id]);
    resources[`graph.${id}`] = digestOf(schemas[id], digests.sort(), settings.external_blobs);
  }
  for (const [name, { file, applies_to }] of Object.entries(policies)) {
    const ids = applies_to.map((id) => id.replace("graph.", "")).sort();
    if (ids.some((id) => id !== "cluster" && !graphs[id])) refuse("dangling_graph_reference", name);
    resources[`policy.${name}`] = `${digestOf(textAt(`${folder}/${file}`))} ${ids.join()}`;
  }
  return { storage, resources, schemas };
}

export const changesBetween = (before, after) =>
  Object.keys({ ...before, ...after }).flatMap((resource) => {
    const [old, now] = [before[resource], after[resource]];
    if (old === now) return [];
    const operation = !old ? "create" : !now ? "delete" : "update";
    const isRebound = operation === "update" && old.split(" ")[0] === now.split(" ")[0];
    return { resource, operation, ...(isRebound && { binding_change: true }) };
  });
