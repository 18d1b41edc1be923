import type { Comparison } from "../../src/changes/compare.js";
import { startSurvey } from "../../src/evidence/survey.js";
import { readExport, type Progress } from "../../src/exports/read.js";
import { rowReader } from "../../src/rows/parse.js";

export async function testAgainstData(
  comparison: Comparison,
  path: string,
  progress?: Progress,
): Promise<Comparison> {
  const survey = startSurvey(comparison);
  await readExport(
    path,
    rowReader(comparison.schemas.before, { side: "accepted" }),
    survey.see,
    progress,
  );
  return survey.finish();
}
