// Interrupts migrations at random moments, also inside the engine's writes, and follows the printed advice.
// ENGINE_INTERRUPTIONS says how often. ENGINE_CORPUS names a folder of data sets to use in place of the
// one below: each is a subfolder with a data.jsonl, which fits the last of its .pg files. It needs Linux.
import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { planMigration } from "../../../src/index.js";
import { describeRow, ENGINES, withGraph } from "../../support/engine.js";
import { approveAll } from "../../support/migration.js";
import { finished } from "../../support/program.js";

const [engine] = ENGINES;
const {
  ENGINE_CORPUS: corpus,
  ENGINE_INTERRUPTIONS: count = 6,
  ENGINE_SEED: seed = 1,
} = process.env;

/** More rows than one load takes. */
const OWN = {
  name: "9,000 rows",
  schema: "node A {\n  k: String @key\n  title: String\n  note: String?\n}\nedge E: A -> A\n",
  rows: [
    ...Array.from({ length: 9000 }, (_, n) => ({
      type: "A",
      data: { k: `k${n}`, title: "t", note: `n${n}` },
    })),
    { edge: "E", from: "k1", to: "k2" },
  ],
};

function dataSetsIn(folder) {
  const read = (...parts) => readFileSync(join(folder, ...parts), "utf8");
  return readdirSync(folder)
    .filter((name) => existsSync(join(folder, name, "data.jsonl")))
    .map((name) => ({
      name,
      schema: read(
        name,
        readdirSync(join(folder, name))
          .filter((file) => file.endsWith(".pg"))
          .sort()
          .at(-1),
      ),
      rows: read(name, "data.jsonl")
        .split("\n")
        .filter((line) => line.startsWith("{")),
    }));
}

/** Appends to every plain text, and moves one of them to a new property. A rebuild also gets a required one. */
function changeOf(schema, rows, isRebuild) {
  const nodes = [...planMigration(schema, schema).schemas.after.types.node.values()];
  const isPlain = (type, { name, type: held, inheritedFrom, satisfies }) =>
    held.scalar === "String" &&
    !held.list &&
    !held.values &&
    !inheritedFrom &&
    satisfies.length === 0 &&
    type.constraints.every(({ kind, members }) => kind === "index" || !members.includes(name)) &&
    [...type.properties.values()].every(({ annotations }) => annotations.embed?.source !== name);
  const plain = nodes.flatMap((type) =>
    [...type.properties.values()]
      .filter((one) => isPlain(type, one))
      .map((property) => ({ type, property })),
  );
  const valuesOf = ({ type, property }) =>
    rows.filter((row) => row.type === type.name && row.data[property.name]).length;
  const [moved] = plain
    .filter(({ type, property }) =>
      type.constraints.every(({ members }) => !members.includes(property.name)),
    )
    .sort((a, b) => valuesOf(b) - valuesOf(a));
  const { start, end, name } = moved.property;
  const texts = plain
    .filter((one) => one !== moved)
    .map(({ type, property }) => `${type.name}.${property.name}`);
  const edit = `(type, data, original) => {
    for (const name in data) if (data[name] && ${JSON.stringify(texts)}.includes(type + "." + name)) data[name] += "!";
    if (type === "${moved.type.name}") Object.assign(data, { moved_here: original.${name} ?? null${isRebuild ? ", level: 1" : ""} });
  }`;
  return {
    proposed: `${schema.slice(0, start)}moved_here: String?${isRebuild ? " level: I32" : ""}${schema.slice(end)}`,
    transform: `export default (row, original) => { (${edit})(row.type, row.data, original.data); return row; };`,
    expected: rows
      .map((row) => {
        const data = { ...row.data };
        new Function(`return ${edit}`)()(row.type, data, row.data);
        if (row.type === moved.type.name) delete data[name];
        return describeRow({ ...row, data });
      })
      .sort(),
  };
}

const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);

function signal(pid, name) {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended by itself.
  }
}

/** `engines` are the planner's children. */
const BLOWS = {
  "Ctrl-C": (pid) => signal(-pid, "SIGINT"),
  "SIGTERM to every process": (pid, engines) =>
    [pid, ...engines].forEach((one) => signal(one, "SIGTERM")),
  "kill -9 of the planner": (pid) => signal(pid, "SIGKILL"),
  "kill -9 of the engine": (_, engines) => engines.forEach((one) => signal(one, "SIGKILL")),
  "kill -9 of both": (pid, engines) => [pid, ...engines].forEach((one) => signal(one, "SIGKILL")),
};

const interruptions = fc.record({
  blow: fc.constantFrom(...Object.keys(BLOWS), "kill -9 of both"),
  /** Either a share of the whole time, or the number of a write to wait for. */
  moment: fc.oneof(
    fc.record({ share: fc.nat(100) }),
    fc.record({ write: fc.nat(4), delay: fc.nat(40) }),
  ),
  movesOn: fc.boolean(),
});

/** The records of the writes that are in flight, in any graph of the trial. */
const recordsIn = ({ path }) =>
  ["g.omni", "next.omni"]
    .map((name) => path(`trial/graphs/${name}/__recovery`))
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []))
    .filter((name) => name.endsWith(".json"));

async function untilMoment({ share, write, delay }, child, { space, duration, writes }) {
  if (share !== undefined) return sleep((duration * share) / 100);
  const seen = new Set();
  while (child.exitCode === null && seen.size <= write % writes) {
    await sleep(1);
    for (const name of recordsIn(space)) seen.add(name);
  }
  return sleep(delay);
}

/** Migrates a fresh copy of the graph. Says whether the interruption came before the run had ended. */
async function trial(setup, interruption) {
  const { space, expected } = setup;
  const start = (command, folder) =>
    spawn("sh", ["-c", `exec ${command}`], {
      cwd: space.path(`trial/${folder}`),
      env: space.env,
      detached: true,
    });
  space.sh(
    "rm -rf trial; mkdir -p trial/graphs trial/here trial/elsewhere; cp -R g.omni trial/graphs",
  );
  let { command } = setup;
  const child = start(command, "here");
  const ended = finished(child);
  if (interruption) await untilMoment(interruption.moment, child, setup);
  if (interruption && child.exitCode === null)
    BLOWS[interruption.blow](child.pid, childrenOf(child.pid));
  const story = [JSON.stringify(interruption), `writes in flight: ${recordsIn(space).length}`];

  let result = await ended;
  while (result.code !== 0) {
    const { error, remedies = [] } = result.stdout.endsWith("}\n") ? JSON.parse(result.stdout) : {};
    const advice = remedies[0]?.command ?? command;
    // Nobody else writes here, so no advice may have a cost.
    if (story.push(error ?? result.signal) > 7 || /--force|--abandon/.test(advice))
      throw new Error(`The advice does not lead to the right end:\n${story.join("\n")}`);
    if (advice.includes("schema migrate")) command = advice;
    else space.sh(advice);
    result = await finished(start(command, interruption?.movesOn ? "elsewhere" : "here"));
  }

  const { graph, unproved } = JSON.parse(result.stdout);
  const { verdict, unfinished } = await space.json(
    `schema plan --schema schema.pg --store ${graph}`,
  );
  if (process.env.ENGINE_VERBOSE) process.stderr.write(`${setup.title}: ${story.join(" | ")}\n`);
  expect({ story, verdict, unfinished, unproved }).toEqual({ story, verdict: "none" });
  expect([story, space.rowsOf(graph)]).toEqual([story, expected]);
  return story.length > 2;
}

const WAYS = [
  { way: "in place", isRebuild: false, writes: 5 },
  { way: "by a rebuild", isRebuild: true, writes: 2 },
];

describe.each(corpus ? dataSetsIn(corpus) : [OWN])("$name", ({ name, schema, rows }) => {
  test.each(WAYS)(
    "$way",
    async ({ way, isRebuild, writes }) => {
      const space = withGraph(engine, schema, rows);
      const { proposed, transform, expected } = changeOf(schema, space.exportOf(), isRebuild);
      space.write("schema.pg", proposed);
      space.write("t.mjs", transform);
      await approveAll(space);
      const to = isRebuild ? `--to ${space.path("trial/graphs/next.omni")}` : "";
      const command = `omnigraph schema migrate --schema ../../schema.pg --store ${space.path("trial/graphs/g.omni")} --transform ../../t.mjs --yes --json ${to}`;
      const setup = { title: `${name} ${way}`, space, command, expected, writes };
      const began = Date.now();
      await trial(setup);
      const duration = (Date.now() - began) * 0.8;
      const drawing = {
        seed: Number(seed) + schema.length + writes,
        numRuns: count * 3,
        unbiased: true,
      };
      let hits = 0;
      for (const interruption of fc.sample(interruptions, drawing))
        if (hits < count && (await trial({ ...setup, duration }, interruption))) hits++;
      expect(hits).toBe(Number(count));
    },
    14_400_000,
  );
});
