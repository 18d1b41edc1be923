import { NEWEST } from "../../../../src/engine/releases.js";
import { compile } from "../../../../src/language/index.js";
import { isRolledBack, standingsOf } from "../../../../src/plan/saved/standing.js";

/** A text without braces is the body of the node A. */
const schema = (text) =>
  compile(
    { name: "a.pg", text: text.includes("{") ? text : `node A { k: String ${text} }` },
    NEWEST,
  );

const entry = ([before, after, options = { transform: "t.mjs" }, ...earlier]) => ({
  options,
  before: schema(before),
  after: schema(after),
  earlier: earlier.map(schema),
});

const pair = (graph, proposed) => ({ before: schema(graph), after: schema(proposed) });

const ADDS_X = ["", "x: I32?"];
const DROPS_Y = ["y: I32?", ""];
const RENAMED = 'node B @rename_from("A") { k: String  z: I32? @rename_from("x") }';

test.each([
  ["the schema from before", [ADDS_X], "", "x: I32?", "pending"],
  ["the schema from after", [ADDS_X], "x: I32?", "x: I32? w: I32?", "passed"],
  ["a change that was merged first", [ADDS_X], "w: I32?", "x: I32? w: I32?", "pending"],
  ["an older schema", [["w: I32?", "w: I32? x: I32?"]], "", "w: I32? x: I32?", "pending"],
  ["later renames", [ADDS_X], RENAMED, `${RENAMED} node C {}`, "passed"],
  [
    "a later rename ahead",
    [ADDS_X],
    "",
    'node B @rename_from("A") { k: String x: I32? }',
    "pending",
  ],
  ["a later type", [ADDS_X], "x: I64", "x: I64 w: I32?", "passed"],
  ["a third type", [["x: I32", "x: I64"]], "x: String", "x: String w: I32?", "passed"],
  ["an older enum", [["x: enum(a, b)", "x: enum(a, c)"]], "x: enum(a)", "x: enum(a, c)", "pending"],
  [
    "a newer enum",
    [["x: enum(a, b)", "x: enum(a, c)"]],
    "x: enum(a, c, d)",
    "x: enum(a, c, d, e)",
    "passed",
  ],
  ["the dropped property", [DROPS_Y], "y: I32?", "", "pending"],
  ["no dropped property", [DROPS_Y], "", "w: I32?", "passed"],
  [
    "no drop that shows, and an older schema",
    [["w: I32? y: I32?", "w: I32?"]],
    "",
    "w: I32?",
    "unclear",
  ],
  ["only the first stage", [["y: I32?", "x: I32?"]], "x: I32? y: I32?", "x: I32?", "unclear"],
  ["a property that is still optional", [["", "x: I32"]], "x: I32?", "x: I32", "unclear"],
  [
    "what was deployed before the save",
    [["", "w: I32? x: I32?", {}, "w: I32?"]],
    "w: I32?",
    "w: I32? x: I32?",
    "pending",
  ],
  ["a change that is undone", [ADDS_X], "", "w: I32?", "undone"],
  ["a change that is undone, and a later one", [ADDS_X], "w: I32?", "w: I32? v: I32?", "undone"],
  ["the rollback ahead", [ADDS_X], "x: I32?", "", "passed"],
  [
    "one of two entries",
    [ADDS_X, ["x: I32?", "x: I32? w: I32?"]],
    "x: I32?",
    "x: I32? w: I32?",
    "passed pending",
  ],
  [
    "two entries ahead, of which the first fills what is dropped later",
    [
      [...ADDS_X, { fill: ["A.x=1"] }],
      ["x: I32?", "x: I32? w: I32?"],
    ],
    "",
    "w: I32?",
    "pending pending",
  ],
  [
    "a transform that may have run before its property was dropped",
    [ADDS_X, ["x: I32?", "x: I32? w: I32?"]],
    "",
    "w: I32?",
    "undone pending",
  ],
  [
    "a third type, and a later entry that starts from the second",
    [
      ["x: I32", "x: I64"],
      ["x: I64", "x: F64 w: I32?"],
    ],
    "x: F64",
    "x: F64 w: I32?",
    "passed unclear",
  ],
  [
    "a property that is dropped and added back",
    [["x: I32?", ""], ADDS_X],
    "x: I32?",
    "x: I32? w: I32?",
    "undone passed",
  ],
  [
    "both of those",
    [ADDS_X, ["x: I32?", "x: I32? w: I32?"]],
    "w: I32?",
    "w: I32?",
    "passed passed",
  ],
  [
    "no sign of an addition and its drop",
    [ADDS_X, ["x: I32?", ""]],
    "",
    "w: I32?",
    "undone passed",
  ],
  [
    "an earlier drop ahead, and nothing of a later one",
    [DROPS_Y, ["x: I32?", ""]],
    "y: I32?",
    "",
    "pending unclear",
  ],
  ["a third type that is dropped", [["x: I64", "x: String"]], "x: I32", "", "undone"],
  [
    "an entry that was rolled back before the next",
    [ADDS_X, ["", "w: I32?"]],
    "",
    "w: I32?",
    "undone pending",
  ],
])("a graph with %s", (_, entries, graph, proposed, expected) => {
  expect(standingsOf(entries.map(entry), pair(graph, proposed)).join(" ")).toBe(expected);
});

test.each([
  [ADDS_X, "x: I32?", "", true],
  [["", "x: I32? w: I32?"], "x: I32? w: I32?", "x: I32?", false],
  [["", "x: I32? w: I32?"], "x: I32?", "", true],
  [DROPS_Y, "w: I32?", "w: I32? y: I32?", true],
  [ADDS_X, "x: I32?", "x: I32? w: I32?", false],
  [ADDS_X, "", "w: I32?", false],
  [ADDS_X, "x: I32?", 'z: I32? @rename_from("x")', false],
])("%j is rolled back from %j to %j: %s", (saved, graph, proposed, expected) => {
  expect(isRolledBack(entry(saved), pair(graph, proposed))).toBe(expected);
});
