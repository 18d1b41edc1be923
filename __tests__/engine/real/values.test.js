// The planner takes the values that the engine takes, and changes none of them.
import fc from "fast-check";
import { LOAD_BYTES } from "../../../src/engine/load-limits.js";
import { ENGINES, withGraph } from "../../support/engine.js";
import { follow } from "../../support/targets.js";
import { HARD_VALUES, rowWith } from "../../support/hard-values.js";
import { node } from "../../support/library.js";
import { rewrite } from "../../support/rewrite.js";
import { SEEDED } from "../../support/schemas.js";

const [engine] = ENGINES;
const options = { engine: engine.release };

test.each(HARD_VALUES)("%s", async (declaration, loaded, refused) => {
  const schema = node(`x: ${declaration}`);
  const { load, rowsOf } = withGraph(engine, schema, []);
  for (const value of [...loaded, ...refused]) {
    const { violations, lines } = await rewrite(schema, schema, [rowWith(value)], options);
    expect([value, load([rowWith(value)]).status === 0]).toEqual([value, violations.length === 0]);
    if (violations.length > 0) continue;
    const direct = rowsOf();
    expect([value, load(lines).status, rowsOf()]).toEqual([value, 0, direct]);
  }
});

test("a rebuild keeps every bit of an F64, but for the few that it warns of", async () => {
  const schema = node("x: [F64]");
  const doubles = fc.sample(fc.noBias(fc.double({ min: -1e9, max: 1e9, noNaN: true })), {
    ...SEEDED,
    numRuns: 2000,
  });
  const ordinary = fc
    .sample(fc.noBias(fc.integer({ min: 1 })), { ...SEEDED, numRuns: 5000 })
    .map((n) => n / 7919);
  const x = [...ordinary, ...doubles.filter((value) => Math.abs(value) > 1e-290)];
  const { lines, measure } = await rewrite(schema, schema, [{ type: "A", data: { x } }], options);
  const held = withGraph(engine, schema, lines).exportOf()[0].data.x;
  const changed = x.filter((value, index) => value !== held[index]);
  expect(changed).toHaveLength(measure.inexactFloats);
  expect(changed.length).toBeLessThan(x.length / 50);
});

test("the estimate of a load's size is the engine's, to the row", async () => {
  const schema = node(
    "v: Vector(3072)?",
    "s: String",
    "l: [String]",
    "n: [I64]",
    "d: Date?",
    "b: Blob",
  );
  const row = (index) => ({
    type: "A",
    data: { id: `é${1000 + index}`, s: "é", l: ["a"], n: [1], b: "base64:AAAA" },
  });
  const converted = (count) =>
    rewrite(
      schema,
      schema,
      Array.from({ length: count }, (_, index) => row(index)),
      options,
    );
  const most = Math.floor(LOAD_BYTES / (await converted(1)).measure.sizes[0].bytes);
  const { load } = withGraph(engine, schema, []);
  for (const [count, fits] of [
    [most, true],
    [most + 1, false],
  ]) {
    const { lines, measure } = await converted(count);
    expect([load(lines).status === 0, !(measure.pieces ?? measure.maxBytes)]).toEqual([fits, fits]);
  }
});

test("rows that gain an empty vector are loaded as the rewrite says", async () => {
  const rows = Array.from({ length: 3000 }, (_, index) => ({
    type: "A",
    data: { k: `k${index}` },
  }));
  const space = withGraph(engine, node("k: String @key"), rows, {
    "a.pg": node("k: String @key", "v: Vector(3072)?"),
  });
  space.sh(`engine export ${space.at()} > old.jsonl`);
  const { stdout, stderr } = await space.run(
    `schema rewrite --schema a.pg ${space.at()} --data old.jsonl --out new.jsonl --json`,
  );
  expect(stderr).toMatch("over a load's limit of 32 MiB");
  follow(space, JSON.parse(stdout).next);
  expect(space.exportOf("./g-new.omni")).toHaveLength(3000);
});
