// Runs each recipe of the manual as it is written.
import { readFileSync } from "node:fs";
import { findRelease } from "../../src/engine/releases.js";
import { approveAll, commitsOf } from "../support/migration.js";
import {
  follow,
  isMigratedCluster,
  rebuiltIn,
  testOnTargets,
  withTarget,
} from "../support/targets.js";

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

/** For a cluster that cannot be migrated: the recipe is rehearsed, and the route that this prints is followed. */
function runByHand(space, script) {
  const lines = script.trim().split("\n");
  const migrate = lines.pop().replace(/ --to \S+/, "");
  space.sh(lines.join("\n"));
  follow(space, JSON.parse(space.sh(`${migrate} --rehearse --json`)).plan.route.steps);
}

for (const [title, text] of RECIPES)
  testOnTargets(title, async (engine, target) => {
    const release = findRelease(engine.release);
    const schema = block(page, "pg");
    const rows = block(page, "jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const stored = release.modernRows
      ? rows
      : rows.map(({ id, ...row }) => ({ ...row, data: { id, ...row.data } }));
    const space = withTarget(engine, target, schema, stored, {
      "transform.mjs": block(text, "js") ?? "",
    });
    space.write(space.schema, patched(schema, block(text, "diff")));
    const history = commitsOf(space, space.graph);
    const sources = `--schema ${space.schema} ${target.source}`;
    await approveAll(space, sources);
    const script = block(text, "sh")
      .replaceAll("\\\n", "")
      .replaceAll("--target ./graph.omni", space.sources)
      .replace(/schema rename .*/, (command) =>
        target.isCluster ? `${command} ${sources}` : command,
      );
    const [expected, isInPlace] = OUTCOMES[title];
    if (isMigratedCluster(target)) {
      if (!target.isServed) space.stopServer();
      const to = isInPlace(release) ? "" : " --to c-new";
      space.sh(`${script.trim().replace(/ --to \S+/, "")}${to} --as ada`);
    } else if (target.isCluster) runByHand(space, script);
    else space.sh(script);
    const rebuilt = target.isCluster ? rebuiltIn(target) : "./next.omni";
    expect(space.rowsOf(isInPlace(release) ? space.graph : rebuilt)).toEqual(
      expect.arrayContaining(expected),
    );
    expect(commitsOf(space, space.graph).slice(-history.length)).toEqual(history);
    expect(commitsOf(space, space.graph).length > history.length).toBe(isInPlace(release));
  });
