// Runs each recipe of the manual as it is written.
import { readFileSync } from "node:fs";
import { findRelease } from "../../src/engine/releases.js";
import { ENGINES, withGraph } from "../support/engine.js";
import { approveAll, commitsOf } from "../support/migration.js";

const page = readFileSync(new URL("../../docs/data.md", import.meta.url), "utf8");
const block = (text, language) => new RegExp("```" + language + "\n([^]*?)```").exec(text)?.[1];
const RECIPES = page
  .split("\n### ")
  .slice(1)
  .map((text) => [text.split("\n")[0], text]);

function patched(schema, diff = "") {
  const side = (other) =>
    diff
      .split("\n")
      .filter((line) => !line.startsWith(other))
      .map((line) => line.slice(1))
      .join("\n");
  expect(schema).toContain(side("+"));
  return schema.replace(side("+"), side("-"));
}

/** Rows that the result must have, and whether it is made in place. */
const OUTCOMES = {
  "Rename a type": [['Squad ops {"slug":"ops"}', "Joined j1 ada>ops {}"], () => true],
  "Change a key": [["Joined j1 a@example.com>ops {}"], () => false],
  "Add a required property": [
    [expect.stringMatching(/^Person bo .*"level":1/)],
    ({ requiresProperties }) => requiresProperties,
  ],
  "Replace an enum value": [[expect.stringMatching(/^Person ada .*"gone"/)], () => false],
  "Reverse an edge": [["Has j1 ops>ada {}"], () => true],
  "Turn a property into an edge": [
    ['City Oslo {"name":"Oslo"}', expect.stringMatching(/^LivesIn .*bo>Oslo/)],
    () => true,
  ],
  "Split a node": [
    [
      'Budget ops {"unit":"ops"}',
      "WorksIn j1 ada>ops {}",
      expect.stringMatching(/^Spends .*ops>ops/),
    ],
    () => true,
  ],
};

describe.each(ENGINES)("on $name", (engine) => {
  const release = findRelease(engine.release);

  test.each(RECIPES)(
    "%s",
    async (title, text) => {
      const schema = block(page, "pg");
      const rows = block(page, "jsonl")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      const stored = release.modernRows
        ? rows
        : rows.map(({ id, ...row }) => ({ ...row, data: { id, ...row.data } }));
      const space = withGraph(engine, schema, stored, {
        "schema.pg": patched(schema, block(text, "diff")),
        "transform.mjs": block(text, "js") ?? "",
      });
      const history = commitsOf(space);
      await approveAll(space);
      space.sh(
        block(text, "sh")
          .replaceAll("./graph.omni", "./g.omni")
          .replace(/omnigraph schema .*/g, "$& --schema schema.pg"),
      );
      const [expected, isInPlace] = OUTCOMES[title];
      expect(space.rowsOf(isInPlace(release) ? undefined : "./next.omni")).toEqual(
        expect.arrayContaining(expected),
      );
      expect(commitsOf(space).slice(-history.length)).toEqual(history);
      expect(commitsOf(space).length > history.length).toBe(isInPlace(release));
    },
    120_000,
  );
});
