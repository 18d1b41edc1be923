import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { DEFINITIONS } from "../../cli/definitions.js";
import { rulesPage } from "../../scripts/rules-page.mjs";
import { checkSchema } from "../../src/index.js";
import { ENVIRONMENT_KEYS, PROJECT_KEYS } from "../../src/io/stored/project-file.js";
import { CATALOGUE } from "../../src/plan/changes/catalogue/all.js";
import { CONDITIONS } from "../../src/plan/policy/gate.js";
import { QUERY_LIMITS, SCHEMA_LIMITS } from "../../src/support/limits.js";
import { formatCount } from "../../src/support/words.js";
import { workspace } from "../support/program.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const blocks = (path, language) =>
  Array.from(
    read(path).matchAll(new RegExp("```" + language + "\n([^]*?)```", "g")),
    ([, text]) => text,
  );

const PAGES = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test('the rules page is current: run "npm run docs" if not', () => {
  expect(read("docs/rules.md")).toBe(rulesPage());
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    read(path)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ /, "")
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual names every command, option and limit", () => {
  const terms = DEFINITIONS.flatMap(({ name, options }) => [
    `\`${name}`,
    ...options().map(({ long }) => `\`${long}`),
  ]);
  expect(terms.filter((term) => !read("docs/commands.md").includes(term))).toEqual([]);
  const limits = [...Object.values(SCHEMA_LIMITS), ...Object.values(QUERY_LIMITS)].map(formatCount);
  expect(limits.filter((limit) => !read("docs/limits.md").includes(limit))).toEqual([]);
});

test("the project file's JSON Schema knows every key, condition and rule", () => {
  const { properties } = JSON.parse(read("docs/project.schema.json"));
  expect(Object.keys(properties)).toEqual(PROJECT_KEYS);
  expect(Object.keys(properties.environments.additionalProperties.properties)).toEqual(
    ENVIRONMENT_KEYS,
  );
  expect(properties.fail_on.anyOf[0].enum).toEqual(CONDITIONS);
  expect(properties.rules.propertyNames.enum).toEqual(Object.keys(CATALOGUE));
});

test("the language page's schema is clean", () => {
  expect(blocks("docs/language.md", "pg").map((text) => checkSchema(text))).toEqual([[]]);
});

test("the README shows lines of the example's real plan", async () => {
  const files = ["examples/schema.pg", "snapshots/schema/0001.pg"];
  const { run } = workspace(Object.fromEntries(files.map((path) => [path, read(path)])));
  const { stdout } = await run("schema plan --schema examples/schema.pg --snapshots snapshots");
  const linesOf = (text) => text.replace(/Engine \S+/, "Engine").split("\n");
  const shown = linesOf(blocks("README.md", "text")[0]);
  expect(shown.filter((line) => line.trim() !== "…" && !linesOf(stdout).includes(line))).toEqual(
    [],
  );
});
