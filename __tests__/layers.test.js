import { Linter } from "eslint";
import { layers } from "../scripts/layers.mjs";

const isAllowed = (file, path) =>
  new Linter().verify(`import "${path}";`, [{ files: ["**/*.ts"] }, ...layers], file).length === 0;

test.each([
  ["src/plan/route/a.ts", "../../diff/index.js", true],
  ["src/plan/route/a.ts", "../changes/change.js", true],
  ["src/plan/route/a.ts", "../../diff/match/match.js", false],
  ["src/plan/route/a.ts", "../../data/index.js", false],
  ["src/plan/changes/a.ts", "../steps/predict.js", true],
  ["src/plan/changes/a.ts", "../route/choose.js", false],
  ["src/plan/changes/catalogue/a.ts", "../../policy/gate.js", false],
  ["src/plan/changes/a.ts", "../index.js", false],
  ["src/plan/changes/a.ts", "node:fs", false],
  ["src/plan/steps/a.ts", "../route/stages.js", false],
  ["src/report/a.ts", "node:fs", false],
  ["src/io/git/a.ts", "../../project/index.js", false],
  ["src/project/a.ts", "../../cli/output.js", false],
  ["src/project/a.ts", "commander", false],
  ["src/unlisted/a.ts", "../support/index.js", false],
  ["grammar/schema/a.ts", "../../src/support/index.js", false],
  ["cli/commands/a.ts", "../../src/project/index.js", true],
  ["cli/commands/a.ts", "../../src/io/index.js", false],
  ["cli/a.ts", "../src/project/plan.js", false],
])("%s importing %s is allowed: %s", (file, path, expected) => {
  expect(isAllowed(file, path)).toBe(expected);
});
