import { planMigration } from "../../../src/index.js";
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
  ["length: I32?", 'metres: I32? @rename_from("length")', boats("$b.metres"), ""],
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
