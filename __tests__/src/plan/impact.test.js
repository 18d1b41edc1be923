import { planMigration, toMarkdown } from "../../../src/index.js";
import { toJson } from "../../../src/report/json.js";
import { HARBOUR, reading, writing } from "../../support/queries.js";

/** The one query's fate, with the rules of the changes that cause it. */
function fate(from, to, text, engine) {
  const queries = [{ name: "q.gq", text }];
  const proposed = HARBOUR.replace(from, to);
  const document = toJson(planMigration(HARBOUR, proposed, { engine, queries }));
  const rules = ({ changes: ids }) =>
    ids.map((id) => document.changes.find((change) => change.id === id).rule);
  const { broken, changed } = document.queries;
  return [
    ...broken.map((query) => `${query.code} by ${rules(query).join() || "nothing"}`),
    ...changed.map((query) => `changed by ${rules(query)}`),
  ].join();
}

const boats = (items, filter = "") => reading(`$b: Boat ${filter}`, items);
const NEW_BOAT = writing('insert Boat { tag: "a", name: "n", rig: "sloop" }');

test.each([
  [
    "length: I32?",
    'metres: I32? @rename_from("length")',
    boats("$b.length"),
    "T6 by property-renamed",
  ],
  ["length: I32?", 'metres: I32? @rename_from("length")', boats("$b.metres as n"), ""],
  [
    "length: I32?",
    'metres: I32? @rename_from("length")',
    boats("$b.metres"),
    "changed by property-renamed",
  ],
  [
    "length: I32?",
    'metres: I32? @rename_from("length") crew: I32?',
    boats("$b.metres, $b.crew"),
    "",
  ],
  ["length: I32?", "", boats("$b.tag", "$b.length > 3"), "T6 by property-dropped"],
  ["length: I32?", "", boats("$b.nothing"), "T6 by nothing"],
  ["length: I32?", "length: I32? crew: I32", NEW_BOAT, "T12 by required-property-added"],
  ["length: I32?", "length: I32? crew: I32?", `${boats("$b")} ${NEW_BOAT.replace(" q", " r")}`, ""],
  ["length: I32?", "length: I64?", boats("$b.tag", "$b.length > 3"), ""],
  [/edge About.*/, "", reading("$l: Log $l about $b", "$b.tag"), "T4 by type-dropped"],
  [
    "body: String @index",
    "body: String",
    reading('$l: Log search($l.body, "x")', "$l.body"),
    "T27 by index-removed",
  ],
])("%s to %s: %s", (from, to, text, expected) => expect(fate(from, to, text)).toBe(expected));

test.each([
  ["a result's type", "length: I32?", "length: I64?", boats("$b.length")],
  ["a returned node's key", "length: I32?", 'metres: I32? @rename_from("length")', boats("$b")],
  ["a filter on a lost value", "ketch, ", "", boats("$b.tag", '$b.rig = "ketch"')],
  [
    "a text that becomes a list",
    "note: String?",
    "note: [String]?",
    reading('$a: Boat $a $t:tows $b $t.note contains "x"', "$b.tag"),
  ],
  [
    "a turned edge",
    "About: Log -> Boat",
    "About: Boat -> Log",
    reading("$l: Log $l about $b", "$b.tag"),
  ],
  ["a wildcard", /$/, "edge Visits: Boat -> Port", reading("$b: Boat $p: Port $b * $p", "$p.code")],
  [
    "a filter on what may be null",
    "since: Date",
    "since: Date?",
    reading("$b: Boat $b $m:mooredAt $p $m.since > $d", "$p.code", "$d: Date"),
  ],
  ["ids", "code: String @key", "code: String", reading("$p: Port", "$p.@id")],
  [
    "a null parameter",
    "length: I32?",
    "length: I32",
    writing('update Boat set { length: $n } where tag = "a"', "$n: I32?"),
  ],
  [
    "a new range",
    "length: I32?",
    "length: I32? @range(length, 0..9)",
    writing('update Boat set { length: 12 } where tag = "a"'),
  ],
])("%s is reported as changed", (_, from, to, text) =>
  expect(fate(from, to, text)).toMatch(/^changed by [a-z]/),
);

const planOf = (accepted, proposed, text, engine) =>
  planMigration(`node A { ${accepted} }`, `node A { ${proposed} }`, {
    engine,
    queries: [{ name: "q.gq", text }],
  });
const ofA = (filter, items = "$a", rest = "", parameters = "") =>
  `query q(${parameters}) { match { $a: A ${filter} } return { ${items} } ${rest} }`;
const COUNT = "count($a) as n";

test.each([
  ["x: F32", "x: F64", ofA("$a.x = 0.1", COUNT), "0.1 is now greater"],
  ["x: F32", "x: F64", ofA("{ x: $x }", COUNT, "", "$x: F64"), "0.1 is now greater"],
  ["x: F32", "x: F64", ofA("$a.x > 0.5 $a.x < 3", COUNT), undefined],
  ["x: I32 k: I32", "x: String k: I32", ofA("", "$a.k", "order { $a.x }"), "orders A.x as text"],
  ["x: String", "x: I64", ofA("", "max($a.x) as most"), "orders A.x as a number"],
  ["x: I32 y: I32", "x: String y: String", ofA("$a.x < $a.y", COUNT), "orders A.x as text"],
  ["x: I32 y: I32", "x: String y: String", ofA("$a.x = $a.y", COUNT), undefined],
  ["x: String", "x: String @index", ofA('search($a.x, "b")', COUNT), "now has an index"],
  ["x: String @index", "x: String", ofA('fuzzy($a.x, "b")', COUNT), "no longer has an index"],
  [
    "x: String @index",
    "x: enum(b) @index",
    ofA('search($a.x, "b")', COUNT),
    "no longer has an index",
  ],
  ["x: String", "x: String @index", ofA('$a.x = "b"', COUNT), undefined],
])("from %s to %s, %s means something else", (accepted, proposed, text, words) => {
  const { changed, broken } = toJson(planOf(accepted, proposed, text, "0.13")).queries;
  expect([broken, changed.map(({ message }) => message)]).toEqual([
    [],
    words ? [expect.stringContaining(words)] : [],
  ]);
});

test("the plan and the comment list the keys that a rewritten query changes", () => {
  const renamed = 'y: I32 @rename_from("x") w: I32 @rename_from("v")';
  const plan = planOf("x: I32 v: I32", renamed, ofA("", "$a.y, max($a.w), $a.y as kept"));
  expect(toJson(plan).queries.changed[0].result_keys).toEqual([
    { from: "a.x", to: "a.y" },
    { from: "a.v", to: "a.w" },
  ]);
  expect(toMarkdown(plan).replaceAll("`", "")).toMatch("a.x becomes a.y and a.v becomes a.w");
});

test("a mutation that follows a type's rename is not altered", () => {
  const queries = [{ name: "q.gq", text: writing("insert B { x: 1 }") }];
  const plan = planMigration("node A { x: I32 }", 'node B @rename_from("A") { x: I32 }', {
    queries,
  });
  expect(toJson(plan).queries).toMatchObject({ broken: [], changed: [] });
});
