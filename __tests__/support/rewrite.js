import { readOverrides } from "../../src/data/rewrite/overrides.js";
import { startRewrite } from "../../src/data/rewrite/rewrite.js";
import { planMigration } from "../../src/index.js";
import { migrationOf } from "../../src/plan/migration/migration.js";
import { dataStepsOf } from "../../src/project/convert/steps.js";

/** Converts lines in memory. Each violation is "code entity lines". */
export async function rewrite(
  before,
  after,
  rows,
  { engine, fill = [], map = [], transform } = {},
) {
  const plan = planMigration(before, after, { engine });
  const [pieces, held] = [[], []];
  const { runs } = migrationOf(plan, dataStepsOf(plan, { fill, map, transform }));
  const run = startRewrite(
    plan,
    { overrides: readOverrides(fill, map, plan.schemas.after), transform, runs },
    { write: (piece) => pieces.push(piece), hold: (...entry) => held.push(entry) },
  );
  for (const [index, row] of rows.entries())
    await run.first(typeof row === "string" ? row : JSON.stringify(row), index + 1);
  for (const entry of held) await run.second(...entry);
  const { violations, counts, ...findings } = run.finish();
  const lines = pieces.join("").split("\n").slice(0, -1);
  return {
    lines,
    rows: lines.map((line) => JSON.parse(line)),
    counts,
    ...findings,
    violations: violations.map(({ code, entity, lines }) => `${code} ${entity} ${lines}`),
  };
}
