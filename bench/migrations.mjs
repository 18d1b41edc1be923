// The migrations that the benchmark times.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { conversion, writeRows } from "./inputs.mjs";
import { here, omnigraph } from "./measure.mjs";

const remove = (...paths) =>
  paths.forEach((path) => rmSync(path, { recursive: true, force: true }));

const dataset = (entity_kind, type_name, entity_count) => ({
  entity_kind,
  type_name,
  entity_count,
});

/** A rebuild, with a script in the engine's place. */
export function rebuild(folder, rows) {
  const { sources, data } = conversion(folder, rows);
  const [, accepted, , proposed, ...options] = sources;
  for (const [side, schema, node] of [
    ["old", accepted, "Person"],
    ["new", proposed, "Member"],
  ]) {
    const answer = (name, value) =>
      writeFileSync(join(folder, `${side}-${name}.json`), JSON.stringify(value));
    answer("schema", { schema_source: readFileSync(schema, "utf8") });
    answer("counts", {
      datasets: [dataset("node", node, rows / 2), dataset("edge", "Knows", rows / 2)],
    });
  }
  symlinkSync(data, join(folder, "old-rows"));
  const approval = omnigraph("approve", "Member.status", "--reason", "Timed", sources.slice(0, 4));
  execFileSync(process.execPath, approval.args, {
    env: { ...process.env, GIT_AUTHOR_NAME: "Benchmark" },
    stdio: "pipe",
  });
  const [graph, to, work] = ["g.omni", "new.omni", "work"].map((name) => join(folder, name));
  return {
    ...omnigraph(
      "migrate",
      "--schema",
      proposed,
      "--target",
      graph,
      "--to",
      to,
      "--work",
      work,
      "--yes",
      options,
    ),
    env: { OMNIGRAPH_BIN: here("replaying-engine.sh"), BENCH_STATE: folder },
    before: () => remove(work, to),
    data,
  };
}

const schemaOf = (added) => `node Person { slug: String @key ${added} }\n`;
const PEOPLE = 10_000;
/** The rows are spread over several types, because the engine limits how much of one type a load can hold. */
const EVENT_TYPES = 4;

/** A fill of 10,000 rows on the engine in OMNIGRAPH_BIN, beside `untouched` rows of other types. */
export function inPlace(parent, untouched) {
  const env = { ...process.env, OMNIGRAPH_MAINTENANCE_CONCURRENCY: "1" };
  const engine = (...args) =>
    execFileSync(process.env.OMNIGRAPH_BIN, args, { stdio: "pipe", encoding: "utf8", env });
  const folder = join(parent, `in-place-${untouched}`);
  const [schema, data, made, graph, work] = [
    "schema.pg",
    "rows.jsonl",
    "made.omni",
    "g.omni",
    "work",
  ].map((name) => join(folder, name));
  const events = Array.from(
    { length: EVENT_TYPES },
    (_, index) => `node Event${index} { n: I32 }\n`,
  ).join("");
  mkdirSync(folder);
  writeFileSync(schema, schemaOf("") + events);
  const flag = /^omnigraph 0\.1[0-3]\./.test(engine("--version")) ? "--store" : "--target";
  engine("init", "--schema", schema, made);
  const load = (count, rowAt) =>
    engine("load", "--mode", "overwrite", "--data", writeRows(data, count, rowAt), flag, made);
  load(PEOPLE, (i) => ({ type: "Person", data: { slug: `p${i}` } }));
  for (let type = 0; type < EVENT_TYPES && untouched > 0; type++)
    load(untouched / EVENT_TYPES, (n) => ({ type: `Event${type}`, data: { n } }));
  engine("optimize", flag, made);
  writeFileSync(schema, schemaOf("tier: I32?") + events);
  return {
    ...omnigraph(
      "migrate",
      "--schema",
      schema,
      flag,
      graph,
      "--work",
      work,
      "--yes",
      "--backup",
      "touched",
      "--fill",
      "Person.tier=1",
    ),
    before() {
      remove(work, graph);
      cpSync(made, graph, { recursive: true });
    },
  };
}
