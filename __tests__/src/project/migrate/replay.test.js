// The replay of one query, on answers that each test gives. The real engine's are in engine/real/replay.test.js.
import { readOverrides } from "../../../../src/data/index.js";
import { findRelease } from "../../../../src/engine/index.js";
import { EngineFailure } from "../../../../src/io/index.js";
import { compare, selectQueries } from "../../../../src/plan/index.js";
import { replayQuery } from "../../../../src/project/migrate/replay-query.js";
import { InputError } from "../../../../src/support/index.js";

const BODY = "k: String @key  n: I64?  f: F64?  d: Date?  t: String? @index  v: Vector(2)?";
const schema = (body) => `node A { ${body} }\nnode U { x: I32? }\nedge E: A -> A`;
const reading = (match, items, rest = "", parameters = "") =>
  `query q(${parameters}) { match { $a: A ${match} } return { ${items} } ${rest} }`;

function selected(
  text,
  { accepted = schema(BODY), proposed = schema(BODY), touched = ["node:A", "node:U"] } = {},
) {
  const release = findRelease("0.17");
  const comparison = compare(
    { name: "a", text: accepted },
    { name: "b", text: proposed },
    { release },
  );
  const files = [{ source: { name: "q.gq", text } }];
  return { comparison, ...selectQueries({ files, unread: [] }, comparison, new Set(touched)) };
}

/** Each row is a list of its columns. A text such as "9n" stands for a bare integer. */
function answerText(rows, extra) {
  const columns = (rows[0] ?? []).map((_, index) => `c${index}`);
  const objects = rows.map((row) =>
    Object.fromEntries(row.map((value, index) => [columns[index], value])),
  );
  return JSON.stringify({ columns, rows: objects, ...extra }).replace(/"(\d+)n"/g, "$1");
}

/** `answers` and `samples` have the rows of each side, or an error. */
async function replayed(text, answers, { samples, map = [], mocked = [], extra, ...options } = {}) {
  const {
    comparison,
    replayed: [query],
  } = selected(text, options);
  const { after } = comparison.schemas;
  const calls = [];
  const result = await replayQuery(query, {
    comparison,
    now: "2024-01-01T00:00:00.000Z",
    maps: readOverrides([], map, after).maps,
    mocked: new Set(mocked.map((name) => after.types.node.get("A").properties.get(name))),
    async ask(side, sent, parameters) {
      const isSample = sent.includes("replay_value_0");
      calls.push({ side, isSample, text: sent.replace(/\s+/g, " "), parameters });
      const rows = (isSample ? samples : answers).at(side === "before" ? 0 : -1);
      if (rows instanceof Error) throw rows;
      return answerText(rows, extra);
    },
  });
  const tried = calls.filter(({ side, isSample }) => side === "after" && !isSample);
  return { said: result.message ?? result.kind, kind: result.kind, calls, tried };
}

const column = (...values) => values.map((value) => [value]);
const many = (length, from = 0) => Array.from({ length }, (_, n) => [`k${from + n}`]);
const retyped = (from, to) => ({ proposed: schema(BODY.replace(from, to)) });
const KEYS = reading("", "$a.k");
const BY_N = reading("", "$a.k", "order { $a.n }");
const TOP_TWO = reading("", "$a.k", "order { $a.n } limit 2");
const RANKED = reading("", "$a.k", 'order { bm25($a.t, "x") } limit 1');
const keyed = (text) => text.split(" ").map(([key, n]) => [key, Number(n)]);

describe("the same answers", () => {
  test.each([
    ["rows with no order", KEYS, column("a", "b"), column("b", "a")],
    ["ties", BY_N, keyed("a1 b1 c2"), keyed("b1 a1 c2")],
    ["a limit that cuts a tie", TOP_TWO, keyed("a1 b2 c2 d3"), keyed("a1 c2 b2 e3")],
    ["rows beyond the limit", TOP_TWO, keyed("a1 b2"), keyed("a1 b2 c3")],
    ["a tie that is gone", BY_N, keyed("a1 b1"), keyed("a1 b2")],
    ["order keys that are not returned", BY_N, keyed("a1 b2"), keyed("a3 b4")],
    ["the last bit of an F64", reading("", "$a.f"), column(0.30000000000000004), column(0.3)],
    ["a sum that cancels out", reading("", "$a.k, sum($a.f)"), [["a", 1e-17]], [["a", 0]]],
    [
      "small order keys",
      reading("", "$a.k", "order { $a.f } limit 1"),
      [
        ["a", 1e-9],
        ["b", 2e-9],
      ],
      [
        ["a", 1e-9],
        ["c", 2e-9],
      ],
    ],
    [
      "last bits in any order",
      reading("", "$a.f"),
      column(0.1 + 0.2, 5, -0.3, null),
      column(null, -(0.1 + 0.2), 0.3, 5),
    ],
    ["an equal ranking", RANKED, column("a", "b"), column("a", "c")],
  ])("are not disturbed by %s", async (_, text, before, after) =>
    expect((await replayed(text, [before, after])).said).toBe("same"),
  );

  test.each([
    ["n: I64?", "n: String?", "$a.n", "9007199254740993n", "9007199254740993"],
    ["d: Date?", "d: DateTime?", "$a.d", "2024-01-02", "2024-01-02T00:00:00"],
    ["f: F64?", "f: F32?", "max($a.f)", 0.1, 0.10000000149011612],
    ["t: String?", "t: enum(new)?", "$a.t", "old", "new", ["A.t:old=new"]],
    [
      "n: I64?  f: F64?",
      'm: I64? @rename_from("n")  z: I32?',
      "$a",
      { "@id": "a", n: 1, f: 2 },
      { "@id": "a", m: 1, z: 3 },
    ],
  ])("are converted from %s to %s", async (from, to, item, before, after, map = []) => {
    const options = { ...retyped(from, to), map };
    expect((await replayed(reading("", item), [[[before]], [[after]]], options)).said).toBe("same");
  });

  test("hold an edge's name from before its rename", async () => {
    const proposed = schema(BODY).replace("edge E: A -> A", 'edge F: A -> A @rename_from("E")');
    const text = reading("$a $e:f $b", "$e.@type");
    const { said, calls } = await replayed(text, [column("E"), column("F")], { proposed });
    expect([said, ...calls.map((call) => /\$e:\w+/.exec(call.text)[0])]).toEqual([
      "same",
      "$e:e",
      "$e:f",
    ]);
  });
});

test.each([
  [KEYS, column("a", "b"), [], "It gives 2 rows before and 0 after."],
  [KEYS, many(10_001), many(3), "It gives more than 10,000 rows before and 3 after."],
  [KEYS, column("a", "a", "b"), column("a", "b", "b"), "1 of 3 rows differs, in a.k."],
  [BY_N, keyed("a1 b2"), keyed("b1 a2"), "It gives the same rows in another order."],
  [BY_N, keyed("a1 b1 c2 d2"), keyed("b1 c2 d2 a2"), "It gives the same rows in another order."],
  [
    TOP_TWO,
    keyed("a1 b2 c3"),
    keyed("c0 b0 a0"),
    "Its rows come in another order, so its limit keeps other rows.",
  ],
  [
    TOP_TWO,
    keyed("a1 b1 c1"),
    keyed("b1 c1 a2"),
    "Its rows come in another order, so its limit keeps other rows.",
  ],
  [reading("", "sum($a.n)"), column(6e12), column(6e12 + 1), "The only row differs, in a.n."],
  [reading("", "sum($a.f)"), column(4e9), column(4e9 + 0.01), "The only row differs, in a.f."],
  [
    TOP_TWO,
    keyed("a1 b2 c2"),
    keyed("a1 b2"),
    "The rows that tie at its limit are not the same as before. There are 2 rows before and 1 after.",
  ],
  [
    reading("", "$a.n"),
    column("9007199254740993n"),
    column("9007199254740992n"),
    "The only row differs, in a.n.",
  ],
  [
    reading("", "$a"),
    [[{ "@id": "a", n: 1 }]],
    [[{ "@id": "a" }]],
    "The only row differs, in a.n.",
  ],
  [
    KEYS,
    column("a"),
    new EngineFailure("no", { exit: 1, words: "no" }),
    "It fails after the migration.",
  ],
])("a difference in %s is found", async (text, before, after, said) =>
  expect(await replayed(text, [before, after])).toMatchObject({ kind: "different", said }),
);

test.each([
  ["no rows", KEYS, [], []],
  ["no rows", reading("", "count($a) as n"), column(0), column(0)],
  ["more than 10,000 rows", KEYS, many(10_001), many(10_001, 5)],
  ["ids that the engine generates", reading("$u: U", "$u.@id, $u.x"), [["1", 2]], [["3", 2]]],
  ["the last digits of a sum", reading("", "sum($a.f)"), column(0), column(-4.77e-8)],
  ["when scores are equal", RANKED, column("a", "b"), column("b", "a")],
  ["mock provider", reading("", "$a.v"), column([1, 0]), column([0, 1]), { mocked: ["v"] }],
  ["approximate", KEYS, column("a"), column("b"), { extra: { ranking: { exhaustive: false } } }],
  ["fails before", KEYS, new EngineFailure("no", { exit: 1, words: "no" }), column("a")],
  ["raise --timeout", KEYS, column("a"), new InputError("too slow")],
  ["does not know", KEYS, [["a", "b"]], column("a")],
])("an answer is skipped for %s", async (words, text, before, after, options = {}) =>
  expect(await replayed(text, [before, after], options)).toMatchObject({
    kind: "skipped",
    said: expect.stringContaining(words),
  }),
);

describe("parameters", () => {
  const triedFor = async (match, parameters, samples) => {
    const { tried } = await replayed(reading(match, "count($a)", "", parameters), [column(1)], {
      samples,
    });
    return tried.map((call) => call.parameters);
  };
  const sample = (...values) => values.map((value) => [value, { "@id": "a" }]);

  test.each([
    ["{ k: $x }", "$x: String", sample("d", "a", "e", "c", "b"), ['"a"', '"c"', '"e"']],
    ["$a.n > $x", "$x: I64", sample("9007199254740995n"), ["9007199254740994"]],
    ["$x > $a.d", "$x: Date", sample("2024-02-29"), ['"2024-03-01"']],
    ["$a.k in $x", "$x: [String]", sample("a"), ['["a"]']],
    [
      "search($a.t, $x)",
      "$x: String",
      sample("the Harbour, at"),
      ['"harbour"', '"Harbour"', '"THE"'],
    ],
    ["$a.t contains $x", "$x: String", sample("a".repeat(200_000)), [`"${"a".repeat(20)}"`]],
    ["not { $a e $b $b.k = $x }", "$x: String", sample("b"), ['"b"']],
    ["$a.n = $x or $a.f = $x", "$x: I64", [], ["1"]],
    ["count { $a e $b } > $x", "$x: I64", [], ["1"]],
  ])("of %s come from the data", async (match, parameters, rows, values) =>
    expect(await triedFor(match, parameters, [rows])).toEqual(
      values.map((value) => `{"x":${value}}`),
    ),
  );

  test("for which the sides differ come first", async () => {
    const before = sample("a", "b", "c", "d", "e");
    const [first] = await triedFor("{ k: $x }", "$x: String", [before, before.toSpliced(3, 1)]);
    expect(first).toBe('{"x":"d"}');
  });

  test("that meet a list are each of its members", async () => {
    const body = BODY.replace("n: I64?", "n: [I64]?");
    const samples = [sample([1, 2, 3, 4, 5]), sample([1, 3, 4, 5])];
    const text = reading("$a.n contains $x", "count($a)", "", "$x: I64");
    const options = { samples, accepted: schema(body), proposed: schema(body) };
    expect((await replayed(text, [column(1)], options)).tried[0].parameters).toBe('{"x":2}');
  });

  test("are not made up for a vector that the query spells out", async () => {
    const text = reading("", "$a.k", "order { nearest($a.v, [1.0, 0.0]) } limit 1");
    const rows = [
      ["a", [0, 1]],
      ["b", [0, -1]],
    ];
    const { said, tried } = await replayed(text, [rows, rows.toReversed()]);
    expect([said, tried[0].text]).toEqual(["same", expect.stringContaining("[1.0, 0.0]")]);
  });

  test("of nearest are stored vectors, so that no text is embedded", async () => {
    const text = reading(
      "$a.d < $d",
      "$a.k",
      "order { nearest($a.v, $q) } limit 1",
      "$q: String, $d: Date",
    );
    const rows = [
      ["a", [0, 1]],
      ["b", [0, -1]],
    ];
    const samples = [[[[1, 0], "2024-01-01", "a"]]];
    const { said, tried } = await replayed(text, [rows, rows.toReversed()], { samples });
    expect([said, tried[0].parameters]).toEqual([
      "same",
      '{"replay_vector_0":[1,0],"d":"2024-01-02"}',
    ]);
    expect(tried[0].text).toMatch("nearest($a.v, $replay_vector_0)");
  });
});

test("now() is one time on both sides", async () => {
  const { calls } = await replayed(reading("", "$a.k, now() as at"), [[["a", "x"]]]);
  expect(calls.map(({ text }) => /datetime\(.*\)/.exec(text)[0])).toEqual(
    Array(2).fill('datetime("2024-01-01T00:00:00.000Z")'),
  );
});

test("only the valid reads of a touched type are replayed", () => {
  const text = [
    reading("", "$a.k"),
    "query other() { match { $u: U } return { $u.x } }",
    'query write() { delete A where k = "a" }',
    "query old() { match { $a: A } return { $a.f } }",
    "query fresh() { match { $a: A } return { $a.z } }",
  ].join("\n");
  const { replayed: run, skipped } = selected(text, {
    ...retyped("f: F64?", "z: I32?"),
    touched: ["node:A"],
  });
  expect([
    run.map(({ name }) => name),
    skipped.map(({ name, message }) => `${name}: ${message}`),
  ]).toEqual([
    ["q"],
    [
      expect.stringMatching(/^write: .*mutation/),
      expect.stringMatching(/^old: .*proposed schema/),
      expect.stringMatching(/^fresh: .*accepted schema/),
    ],
  ]);
});
