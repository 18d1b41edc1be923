// Counts the rows that a plan's risky changes affect.
import { rmSync } from "node:fs";
import { collectEvidence, rowReader } from "../data/index.js";
import { exportReader, readExport, type GraphDriver, type Progress } from "../io/index.js";
import { entityOf } from "../language/index.js";
import type { Comparison } from "../plan/index.js";
import { typeNames } from "./migrate/prove.js";

export async function testAgainstData(
  comparison: Comparison,
  paths: readonly string[],
  progress?: Progress,
  mayBeEmpty = false,
): Promise<Comparison> {
  const collector = collectEvidence(comparison);
  await readExport(
    exportReader(paths, mayBeEmpty),
    rowReader(comparison.schemas.before, { side: "accepted" }),
    collector.see,
    progress,
  );
  return collector.finish();
}

/**
 * Counts the affected rows of a live graph. It exports only the types that it needs to `file`, and deletes
 * that file afterwards.
 */
export async function testAgainstGraph(
  comparison: Comparison,
  graph: GraphDriver,
  file: string,
  progress?: Progress,
): Promise<Comparison> {
  const { types } = collectEvidence(comparison);
  if (types.length === 0) return comparison;
  await graph.export(typeNames(types.map((type) => entityOf(type))), file);
  return testAgainstData(comparison, [file], progress, true).finally(() => rmSync(file));
}
