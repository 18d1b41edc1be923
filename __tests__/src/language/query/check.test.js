import fc from "fast-check";
import picocolors from "picocolors";
import { NEWEST } from "../../../../src/engine/releases.js";
import { checkQueries, planMigration } from "../../../../src/index.js";
import { planText } from "../../../../src/report/text/plan.js";
import { FUZZING, mutations, RAW_CONTROL } from "../../../support/mutations.js";
import { HARBOUR, queryCases, reading, writing } from "../../../support/queries.js";

const errorsOf = (schema, text, engine) =>
  checkQueries(schema, text, { engine }).filter(({ severity }) => severity === "error");

test.each(queryCases())("$engine: $name", ({ schema, query, engine, code }) => {
  const found = errorsOf(schema, query, engine)[0]?.code ?? null;
  expect(found).toEqual(
    code === null ? null : expect.stringMatching(/^[QT]/.test(code) ? `^${code}` : /./),
  );
});

test.each([
  [
    "query q() {\n  match { $b: Boat }\n  return { $b.lenght }\n}",
    /^T6 3:15 .*Did you mean "length"/,
  ],
  ["query q() {\n  match { $b: Boat }\n  retrun { $b.tag }\n}", /^Q001 3:3 .*"return"/],
  ['query q() {\n  match { $b: Boat { tag: "a } }\n}', /^Q001 2:27 This string is never closed/],
  ["query q() {\n<<<<<<< HEAD\n}", /^Q001 2:1 This is a merge conflict mark/],
  ["query q() { match { $b: Boat } where $b.afloat return { $b } }", /GQ 3.*not checked/],
  [`// old Mac\r${reading("$b: Boat", "$b.gone")}`, /^not-checked 1:1 .*CR alone/],
  ["gq 3;\nquery q() { match { $b: Boat } return { $b } }", /GQ 3.*not checked/],
  [reading(`$b: Boat ${"(".repeat(5000)}`, "$b"), /nest/],
  [reading(`$b: Boat ${"$b.afloat or ".repeat(5000)} true`, "$b"), /^Q006.*use "in"/],
  [reading(`$b: Boat ${"$b.afloat or ".repeat(5000)} true`, "$b"), /limit/, "0.14"],
  [reading("$o: @Operater", "$o.name"), /^T1 .*Did you mean "@Operator"/],
])("error %# names its place and its cause", (text, expected, engine = NEWEST.name) => {
  const [{ code, line, column, message }] = errorsOf(HARBOUR, text, engine);
  expect(`${code} ${line}:${column} ${message}`).toMatch(expected);
});

const searching = (items, order) =>
  `query q() { match { $b: Boat } return { ${items} } order { ${order} } }`;

test.each([
  [writing('delete Boat where (rig) = ("raft")'), "T3"],
  [writing("delete Boat where (tag) = ($t)", "$t: String"), undefined],
  [reading("$b: Boat { tag: ($t) }", "$b.tag", "$t: String"), undefined],
  [searching("count($b.@id)", "$b.@id"), undefined],
  [searching("count($b.@id) as n", "$b.@id"), "T42"],
  [searching('bm25($b.tag, "a") > bm25($b.tag, "b") as x', 'bm25($b.tag, "a")'), "T33"],
  [reading("$b: Boat", "max(count($b)) as n"), "T8"],
])("%s gives %s", (text, code) => {
  expect(errorsOf(HARBOUR, text)[0]?.code).toBe(code);
});

test("checkQueries answers a bad argument or schema with a diagnostic", () => {
  expect(checkQueries(HARBOUR, 7)[0].code).toBe("not-text");
  expect(checkQueries("node {", "")[0].file).toBe("schema.pg");
});

const PIECES = [
  ...'{}()[]:,?=*|<>."\\$@\r\n\0\x1b\ufeff\ud800',
  ..."query match return order limit not exists count( and or in is null as insert update delete".split(
    " ",
  ),
  ..."set where $b $_ $b.tag Boat Port mooredAt {1,2} @id @type 7 2.5 true date( __proto__ constructor".split(
    " ",
  ),
  ..."nearest( rrf( bm25( now() distinct load explain toString 99999999999999999999".split(" "),
];

test("a damaged query gives located errors and a printable plan, and never a crash", () => {
  const seen = new Set();
  const proposed = HARBOUR.replace("length: I32?", "length: [I32]?").replace("ketch, ", "");
  const texts = fc.constantFrom(...queryCases().map(({ query }) => query));
  fc.assert(
    fc.property(
      texts,
      mutations(PIECES),
      fc.constantFrom("0.10", "0.12", "0.17"),
      (valid, mutate, engine) => {
        const text = mutate(valid);
        const found = errorsOf(HARBOUR, text, engine);
        seen.add(found[0]?.code.charAt(0) ?? "valid");
        for (const { line, column } of found)
          expect(line >= 1 && line <= text.split(/[\r\n]/).length && column >= 1).toBe(true);
        const planned = planMigration(HARBOUR, proposed, {
          engine,
          queries: [{ name: "q.gq", text }],
        });
        expect(planText(planned, { colors: picocolors.createColors(false) })).not.toMatch(
          RAW_CONTROL,
        );
      },
    ),
    FUZZING,
  );
  expect([...seen]).toEqual(expect.arrayContaining(["valid", "Q", "T"]));
}, 600_000);

test("the limit on and and or counts each statement of a mutation alone", () => {
  const statement = 'delete Boat where rig = "yawl" and afloat = true\n';
  expect(errorsOf(HARBOUR, writing(statement.repeat(260)), NEWEST.name)).toEqual([]);
});
