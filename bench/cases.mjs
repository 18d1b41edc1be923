// Each case is a process, the baseline that it is timed beside, and the most that the ratio may be.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { conversion, edited, renamed, survey } from "./inputs.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const omnigraph = (...args) => ({
  args: [here("../dist/cli/omnigraph.js"), "schema", ...args.flat()],
});

const ROWS = 1_000_000;
const START = { name: "`node -e 0`", args: ["-e", "0"] };
const bareLoop = (data) => ({ name: "bare loop", args: [here("bare-loop.mjs"), data] });

const besideStart = (name, ratio, rounds, work, megabytes) => ({
  name,
  ratio,
  rounds,
  megabytes,
  prepare: (folder) => [work(folder), START],
});

const scaling = (name, input, ...flags) => ({
  name: `\`plan\`, 5,000 pairs${name}`,
  ratio: 12,
  rounds: 5,
  prepare: (folder) => [
    omnigraph("plan", input(folder, 5000), flags),
    { name: "500 pairs", ...omnigraph("plan", input(folder, 500), flags) },
  ],
});

const onExport = (name, ratio, megabytes, input, argsOf) => ({
  name,
  ratio,
  megabytes,
  rounds: 5,
  prepare(folder) {
    const { sources, data } = input(folder, ROWS);
    return [omnigraph(argsOf(folder), sources, "--data", data), bareLoop(data)];
  },
});

const rewrite = (folder) => ["rewrite", "--out", join(folder, "new.jsonl"), "--force"];
const VC_OS = ["02", "03"].map((name) => here(`../../shared/corpus/vc-os/${name}.pg`));

export const CASES = [
  ...(existsSync(VC_OS[0])
    ? [
        besideStart("`plan`, vc-os 02 to 03", 2.8, 31, () =>
          omnigraph("plan", "--accepted", VC_OS[0], "--schema", VC_OS[1]),
        ),
      ]
    : []),
  besideStart("`plan`, 50 pairs", 2.8, 31, (folder) => omnigraph("plan", edited(folder, 50))),
  ...["text", "json", "markdown"].map((format) =>
    besideStart(
      `\`plan\`, 5,000 pairs, ${format}`,
      24,
      9,
      (folder) => omnigraph("plan", edited(folder, 5000), "--format", format),
      400,
    ),
  ),
  scaling("", edited),
  scaling(", `--diff`", edited, "--diff"),
  scaling(", all renamed", renamed),
  scaling(", all renamed, `--diff`", renamed, "--diff"),
  besideStart("`review`, first frame, 50 pairs", 8, 15, (folder) => ({
    ...omnigraph("review", edited(folder, 50)),
    marker: "quit",
  })),
  onExport("`plan --data`, 1,000,000 rows", 2, 400, survey, () => ["plan"]),
  onExport("`rewrite`, 1,000,000 rows, half of them edges", 4, 600, conversion, rewrite),
  onExport(
    "`rewrite`, 1,000,000 rows, all nodes",
    4,
    600,
    (folder, rows) => ({ sources: conversion(folder, 0).sources, data: survey(folder, rows).data }),
    rewrite,
  ),
];
