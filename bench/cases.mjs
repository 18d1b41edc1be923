// Each case is a process, the baseline that it is timed beside, and a target: `atMost` so many times
// the baseline's time, or `atLeast` so many times as fast.
import { join } from "node:path";
import { conversion, edited, renamed, evidence, storedQueries } from "./inputs.mjs";
import { here, omnigraph } from "./measure.mjs";
import { inPlace, rebuild } from "./migrations.mjs";
import { buf, graphqlInspector } from "./peers.mjs";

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
export const CASES = [
  {
    name: "`migrate`, 1,000,000 rows, the planner's share",
    atMost: 8,
    megabytes: 600,
    rounds: 3,
    prepare(folder) {
      const { data, ...work } = rebuild(folder, ROWS);
      return [work, bareLoop(data)];
    },
  },
  {
    name: "`migrate --backup touched`, 1,000,000 rows in untouched types",
    atMost: 1.5,
    needsEngine: true,
    rounds: 5,
    prepare: (folder) => [
      inPlace(folder, ROWS),
      { name: "without those rows", ...inPlace(folder, 0) },
    ],
  },
  besidePeer(50, graphqlInspector, 5, 15),
  besidePeer(50, buf, 1.2, 31),
  besidePeer(5000, graphqlInspector, 5, 3, 400),
  besidePeer(5000, buf, 6, 3),
  queries(1000, 0, 2.5),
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
