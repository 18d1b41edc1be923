// Usage: npm run bench [-- TEXT]. Prints a row for each case whose name holds TEXT.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { CASES } from "./cases.mjs";
import { medians, peakMegabytes } from "./measure.mjs";

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const against = (value, most, text) =>
  `${text} (${value <= most ? "" : "MISSED: "}at most ${most})`;

console.log(
  `Node ${process.version}, ${process.platform}, ${cpus().length} x ${cpus()[0]?.model}\n`,
);
row("Work", "Median", "Baseline", "Ratio (target)", "Peak MB (target)");
row(...Array(5).fill("---"));

const folder = mkdtempSync(join(tmpdir(), "planner-bench-"));
try {
  for (const { name, prepare, rounds, ratio, megabytes } of CASES) {
    if (!name.includes(process.argv[2] ?? "")) continue;
    const [work, baseline] = prepare(folder);
    const [time, base] = await medians([work, baseline], rounds);
    const peak = megabytes && peakMegabytes(work);
    row(
      name,
      `${time.toFixed(0)} ms`,
      `${baseline.name}: ${base.toFixed(0)} ms`,
      against(time / base, ratio, (time / base).toFixed(1)),
      peak ? against(peak, megabytes, peak.toFixed(0)) : "",
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
