// Seeded schemas and rows. ENGINE_RUNS and ENGINE_SEED make a longer or another run.
import fc from "fast-check";
import { ENGINES, withGraph } from "../../support/engine.js";
import { graphs } from "../../support/graphs.js";
import { node, plan } from "../../support/library.js";
import { rewrite } from "../../support/rewrite.js";
import { picks, print, renamed, schemas, SEEDED } from "../../support/schemas.js";

const [engine] = ENGINES;
const RUNS = {
  seed: Number(process.env.ENGINE_SEED ?? SEEDED.seed),
  numRuns: Number(process.env.ENGINE_RUNS ?? 40),
};
const TYPES = [
  "String",
  "I32",
  "I64",
  "U64",
  "F32",
  "F64",
  "Date",
  "DateTime",
  "Bool",
  "[I64]",
  "[String]",
];

/** Gives some properties another type. */
function retyped(types, choices) {
  let turn = 0;
  const retype = (property) => {
    const type = TYPES[choices[turn++ % choices.length]];
    return type && property.mark !== "@key" ? { ...property, type } : property;
  };
  return types.map((type) => ({ ...type, properties: type.properties.map(retype) }));
}

const converted = (before, after, lines) =>
  rewrite(before, after, lines, { engine: engine.release });
const exportLines = ({ sh, at }) => sh(`engine export ${at()}`).split("\n").filter(Boolean);

test("what a rewrite passes loads, and exports the same", async () => {
  const choices = fc.array(fc.nat(40), { minLength: 5 });
  let passed = 0;
  for (const [{ types, lines }, renames, retypes] of fc.sample(
    fc.tuple(graphs, picks, choices),
    RUNS,
  )) {
    const accepted = print(types);
    const proposed = print(retyped(renamed(types, renames), retypes));
    const stored = exportLines(
      withGraph(engine, accepted, (await converted(accepted, accepted, lines)).lines),
    );
    const result = await converted(accepted, proposed, stored);
    if (result.violations.length > 0) continue;
    passed++;
    const exported = exportLines(withGraph(engine, proposed, result.lines));
    // Both pass through the same printer, so that only their values can differ.
    expect((await converted(proposed, proposed, exported)).lines.sort()).toEqual(
      result.lines.sort(),
    );
  }
  expect(passed).toBeGreaterThan(RUNS.numRuns / 4);
});

const NUMBERS = ["0", "0.1", "0.25", "0.3", "1", "2", "16777217"];
const tightenings = fc.oneof(
  fc
    .tuple(
      fc.constantFrom("F32", "F64", "I64"),
      fc.subarray(NUMBERS, { minLength: 2, maxLength: 2 }),
      fc.subarray(NUMBERS, { minLength: 1, maxLength: 2 }),
    )
    .map(([type, bounds, values]) => [
      `x: ${type}?`,
      `x: ${type}? @range(x, ${bounds.join("..")})`,
      type === "I64" ? values.map(Math.round) : values.map(Number),
    ]),
  fc
    .tuple(
      fc.constantFrom(
        "String",
        "String? @unique",
        "enum(a, A)?",
        'String? @check(x, "^\\\\w+$")',
        'String? @check(x, "(?i)^[a-z--b]$")',
      ),
      fc.array(fc.constantFrom("a", "A", "B", "é", "a\n", "", null), {
        minLength: 1,
        maxLength: 2,
      }),
    )
    .map(([after, values]) => ["x: String?", `x: ${after}`, values]),
  fc
    .subarray([0, -0.0, 0.1, 0.10000000149011612], { minLength: 2, maxLength: 2 })
    .map((values) => ["x: F32", "x: F32 @unique", values]),
);

test("what --data clears, the engine takes, and what it counts, the engine refuses", async () => {
  const verdicts = new Set();
  for (const [before, after, values] of fc.sample(tightenings, RUNS)) {
    const space = withGraph(
      engine,
      node(before),
      values.map((x) => ({ type: "A", data: { x } })),
      { "a.pg": node(after) },
    );
    space.sh(`engine export ${space.at()} > old.jsonl; engine init --schema a.pg ./new.omni`);
    const { verdict } = await space.json(
      "schema plan --schema a.pg --accepted old.pg --data old.jsonl",
    );
    const loads = space.succeeds(
      `engine load --mode overwrite --data old.jsonl ${space.at("./new.omni")}`,
    );
    expect([after, values, verdict === "safe"]).toEqual([after, values, loads]);
    verdicts.add(verdict);
  }
  expect(verdicts).toEqual(new Set(["safe", "needs-backfill"]));
});

test("the predicted steps are the engine's, in its order", async () => {
  const shape = (steps) =>
    steps
      .map((step) => JSON.stringify(step, (key, value) => (key === "reason" ? undefined : value)))
      .map((text) => JSON.parse(text))
      .filter(
        (step, index, all) =>
          all.findIndex((other) => JSON.stringify(other) === JSON.stringify(step)) === index,
      );
  const marks = [node("x: String"), node("x: String @index @unique @key")];
  for (const [accepted, proposed] of [
    marks,
    ...fc.sample(fc.tuple(schemas, schemas), RUNS).map((pair) => pair.map((types) => print(types))),
  ]) {
    const { sh, at } = withGraph(engine, accepted, [], { "a.pg": proposed });
    const real = JSON.parse(sh(`engine schema plan --schema a.pg ${at()} --json`)).steps;
    expect(shape(plan(accepted, proposed, engine.release).steps)).toEqual(shape(real));
  }
});
