import { collectEvidence, rowReader } from "../data/index.js";
import { exportReader, readExport, type Progress } from "../io/index.js";
import type { Comparison } from "../plan/index.js";

export async function testAgainstData(
  comparison: Comparison,
  paths: readonly string[],
  progress?: Progress,
): Promise<Comparison> {
  const collector = collectEvidence(comparison);
  await readExport(
    exportReader(paths),
    rowReader(comparison.schemas.before, { side: "accepted" }),
    collector.see,
    progress,
  );
  return collector.finish();
}
