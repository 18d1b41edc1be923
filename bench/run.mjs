// Usage: npm run bench [-- TEXT]. Prints a row for each case whose name holds TEXT.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { CASES } from "./cases.mjs";
import { medians, peakMegabytes } from "./measure.mjs";

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
const judged = (text, isMet, target) => `${text} (${isMet ? "" : "MISSED: "}${target})`;

const ratioCell = (ratio, { atMost, atLeast }) =>
  atLeast
    ? judged(`${(1 / ratio).toFixed(1)} times as fast`, 1 / ratio >= atLeast, `${atLeast} or more`)
    : judged(`${ratio.toFixed(1)} times as long`, ratio <= atMost, `${atMost} or less`);

console.log(
  `Node ${process.version}, ${process.platform}, ${cpus().length} x ${cpus()[0]?.model}\n`,
);
row("Work", "Median", "Baseline", "Ratio (target)", "Peak MB (target)");
row(...Array(5).fill("---"));

const folder = mkdtempSync(join(tmpdir(), "planner-bench-"));
try {
  for (const { name, prepare, rounds, megabytes, needsEngine, ...target } of CASES) {
    if (!name.includes(process.argv[2] ?? "")) continue;
    if (needsEngine && !process.env.OMNIGRAPH_BIN) {
      row(name, "Not run: set OMNIGRAPH_BIN to the engine", "", "", "");
      continue;
    }
    const [work, baseline] = prepare(folder);
    const [time, base] = await medians([work, baseline], rounds);
    const peak = megabytes && peakMegabytes(work);
    row(
      name,
      seconds(time),
      `${baseline.name}: ${seconds(base)}`,
      ratioCell(time / base, target),
      peak ? judged(peak.toFixed(0), peak <= megabytes, `${megabytes} or less`) : "",
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
