// A graph in memory, on which a migration runs without any process. It behaves as release 0.10 does.
import { readFileSync, writeFileSync } from "node:fs";
import { EngineFailure } from "../../src/io/engine/execute.js";
import { describeRow, jsonLines } from "./engine.js";

process.env.STAND_IN_RELEASE = "0.10";
const { applied, committed, emptyGraph } = await import("./stand-in/graph.mjs");
const { checked, datasetsOf, exported, loaded } = await import("./stand-in/rows.mjs");

const text = (file) => readFileSync(file, "utf8");
const parseLines = (lines) =>
  lines
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export const OLD_GRAPH = "old";

/**
 * `world.before` hears of each call that does work, and may name a fault for it:
 * "refused" fails it, "killed" ends the run before it, and "killed after" ends the run once it is made.
 * "recovered" and "recovered after" add the engine's recovery commit, and "stuck" and "stuck after" an apply's lock.
 */
export function memorySite(schema, rows) {
  const graphs = new Map([
    [OLD_GRAPH, committed(loaded(emptyGraph(schema), jsonLines(rows), "overwrite"))],
  ]);
  const claims = new Map();
  const world = { before: () => undefined, onKill: () => undefined, graphs };

  const open = (path) => graphs.get(path) ?? refuse("there is no graph");
  function refuse(reason) {
    throw new EngineFailure(`The engine failed: ${reason}.`);
  }

  async function working(call, path, work) {
    const fault = world.before(call);
    if (fault === "refused") refuse("the disk is full");
    const result = fault === undefined || fault.endsWith("after") ? work() : undefined;
    if (fault === undefined) return result;
    const graph = graphs.get(path);
    const isWrite = ["apply", "load", "optimize"].includes(call);
    if (isWrite && !fault.startsWith("killed"))
      graphs.set(path, {
        ...committed(graph, "omnigraph:recovery"),
        isStuck: graph.isStuck || (call === "apply" && fault.startsWith("stuck")),
      });
    // A killed process runs no `catch` and no `finally`, and neither does a promise that never settles.
    world.onKill();
    return new Promise(() => undefined);
  }

  const writing = (call, path, change) =>
    working(call, path, () => {
      if (open(path).isStuck) refuse("schema apply is already in progress");
      try {
        graphs.set(path, committed(change(open(path))));
      } catch (error) {
        refuse(error.message);
      }
      const [{ graph_commit_id: id, parent_commit_id: parent }] = open(path).commits;
      return call === "load" ? { id, parent } : undefined;
    });

  const driverOf = (path) => ({
    schema: async () => ({ text: open(path).schema }),
    commits: async () =>
      open(path).commits.map((one) => ({
        id: one.graph_commit_id,
        isRecovery: one.actor_id !== null,
      })),
    counts: async () =>
      new Map(
        datasetsOf(open(path)).map((one) => [
          `${one.entity_kind}:${one.type_name}`,
          one.entity_count,
        ]),
      ),
    branches: async () => [],
    async export(types, file) {
      const lines = () => exported(open(path), types.length > 0 ? types : undefined);
      return file ? working("export", path, () => writeFileSync(file, lines())) : lines();
    },
    apply: (file) => writing("apply", path, (graph) => checked(applied(graph, text(file)))),
    load: ({ file, mode }) => writing("load", path, (graph) => loaded(graph, text(file), mode)),
    optimize: () => writing("optimize", path, (graph) => graph).then(() => []),
  });

  const site = {
    graph: driverOf(OLD_GRAPH),
    isStuck: async () => open(OLD_GRAPH).isStuck === true,
    destination: (path) => ({
      graph: driverOf(path),
      isTaken: async () => claims.has(path) || graphs.has(path),
      claim: () => claims.get(path),
      create(file, runId) {
        claims.set(path, runId);
        graphs.delete(path);
        return working("init", path, () => void graphs.set(path, emptyGraph(text(file))));
      },
      dropClaim: () => claims.delete(path),
    }),
    embed: ({ input, output, spec }) =>
      working("embed", undefined, () => {
        const { types } = JSON.parse(text(spec));
        const filled = parseLines(text(input)).map(({ type, data }) => {
          const { target, fields } = types[type];
          return { type, data: { ...data, [target]: [data[fields[0]]?.length ?? 0] } };
        });
        writeFileSync(output, jsonLines(filled));
      }),
  };

  return Object.assign(world, {
    site,
    rowsOf: (path = OLD_GRAPH) =>
      parseLines(exported(open(path)))
        .map(describeRow)
        .sort(),
    schemaOf: (path = OLD_GRAPH) => open(path).schema,
    /** A write by someone else. */
    write: (written, path = OLD_GRAPH, mode = "merge") =>
      graphs.set(path, committed(loaded(open(path), jsonLines(written), mode))),
    /** Changes stored rows behind the engine's back. */
    tamper: (change, path = OLD_GRAPH) =>
      graphs.set(path, { ...open(path), rows: change(open(path).rows) }),
  });
}
