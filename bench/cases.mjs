// Each case is a process, the baseline that it is timed beside, and a target: `atMost` so many times
// the baseline's time, or `atLeast` so many times as fast.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { conversion, edited, renamed, evidence, storedQueries } from "./inputs.mjs";
import { buf, graphqlInspector } from "./peers.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const omnigraph = (...args) => ({
  args: [here("../dist/cli/omnigraph.js"), "schema", ...args.flat()],
});

const ROWS = 1_000_000;
const bareLoop = (data) => ({ name: "bare loop", args: [here("bare-loop.mjs"), data] });

const besidePeer = (count, peer, atLeast, rounds, megabytes) => ({
  name: `\`plan\`, ${count.toLocaleString("en")} pairs`,
  atLeast,
  rounds,
  megabytes,
  prepare: (folder) => [omnigraph("plan", edited(folder, count)), peer(folder, count)],
});

const scaling = (name, input, ...flags) => ({
  name: `\`plan\`, 5,000 pairs${name}`,
  atMost: 12,
  rounds: 5,
  prepare: (folder) => [
    omnigraph("plan", input(folder, 5000), flags),
    { name: "500 pairs", ...omnigraph("plan", input(folder, 500), flags) },
  ],
});

const onExport = (name, atMost, megabytes, input, argsOf) => ({
  name,
  atMost,
  megabytes,
  rounds: 5,
  prepare(folder) {
    const { sources, data } = input(folder, ROWS);
    return [omnigraph(argsOf(folder), sources, "--data", data), bareLoop(data)];
  },
});

const withQueries = (folder, count) =>
  omnigraph("plan", edited(folder, 50), count > 0 ? storedQueries(folder, count) : []);

const queries = (count, baseline, atMost) => ({
  name: `\`plan\`, 50 pairs, ${count.toLocaleString("en")} queries`,
  atMost,
  rounds: 15,
  prepare: (folder) => [
    withQueries(folder, count),
    { name: `with ${baseline.toLocaleString("en")}`, ...withQueries(folder, baseline) },
  ],
});

const rewrite = (folder) => ["rewrite", "--out", join(folder, "new.jsonl"), "--force"];
function migration(folder) {
  const { sources, data } = conversion(folder, ROWS);
  const [, accepted, , proposed, ...options] = sources;
  const shown = (path) => {
    writeFileSync(`${path}.json`, JSON.stringify({ schema_source: readFileSync(path, "utf8") }));
    return `${path}.json`;
  };
  const env = {
    OMNIGRAPH_BIN: here("replaying-engine.sh"),
    BENCH_DATA: data,
    BENCH_ACCEPTED: shown(accepted),
    BENCH_PROPOSED: shown(proposed),
  };
  execFileSync(
    process.execPath,
    omnigraph("approve", "Member.status", "--reason", "Timed", sources.slice(0, 4)).args,
    {
      env: { ...process.env, GIT_AUTHOR_NAME: "Benchmark" },
      stdio: "pipe",
    },
  );
  const [graph, to, work] = ["g.omni", "new.omni", "work"].map((name) => join(folder, name));
  const command = omnigraph(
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
  );
  return [
    { ...command, env, before: () => rmSync(work, { recursive: true, force: true }) },
    bareLoop(data),
  ];
}

export const CASES = [
  {
    name: "`migrate`, 1,000,000 rows, the planner's share",
    atMost: 8,
    megabytes: 600,
    rounds: 3,
    prepare: migration,
  },
  besidePeer(50, graphqlInspector, 5, 15),
  besidePeer(50, buf, 1.2, 31),
  besidePeer(5000, graphqlInspector, 5, 3, 400),
  besidePeer(5000, buf, 6, 3),
  queries(1000, 0, 2),
  queries(10_000, 1000, 12),
  scaling(", JSON", edited, "--json"),
  scaling(", Markdown", edited, "--format", "markdown"),
  scaling(", `--diff`", edited, "--diff"),
  scaling(", all renamed", renamed),
  scaling(", all renamed, `--diff`", renamed, "--diff"),
  {
    name: "`review`, first frame, 50 pairs",
    atMost: 4,
    rounds: 15,
    prepare: (folder) => [
      { ...omnigraph("review", edited(folder, 50)), marker: "quit" },
      { name: "`plan`", ...omnigraph("plan", edited(folder, 50)) },
    ],
  },
  onExport("`plan --data`, 1,000,000 rows", 2, 400, evidence, () => ["plan"]),
  onExport("`rewrite`, 1,000,000 rows, half of them edges", 4, 600, conversion, rewrite),
  onExport(
    "`rewrite`, 1,000,000 rows, all nodes",
    4,
    600,
    (folder, rows) => ({
      sources: conversion(folder, 0).sources,
      data: evidence(folder, rows).data,
    }),
    rewrite,
  ),
];
