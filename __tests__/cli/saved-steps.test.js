// Saved steps, as far as they need no graph. The migrations are in engine/saved-steps.test.js.
import { existsSync, readFileSync } from "node:fs";
import { jsonLines } from "../support/engine.js";
import { repository } from "../support/git.js";
import { workspace } from "../support/program.js";
import { migrationsFile } from "../support/saved.js";

const a = (body, rest = "") => `node A { k: String @key ${body} }\n${rest}`;
const FILE = "schema.migrations.yaml";
const SOURCES = "--schema schema.pg --accepted old.pg";
const unwrapped = (text) => text.replace(/\s+/g, " ");

const project = (accepted, proposed, entries, files) =>
  workspace({
    "old.pg": accepted,
    "schema.pg": proposed,
    [FILE]: migrationsFile(...entries),
    ...files,
  });

const transform = (body) => `export default (row, original) => { ${body}; return row; };`;

describe("a plan", () => {
  const accepted = a("s: enum(p, q, r)");
  const proposed = a("s: enum(p) n: I32 m: I32");
  const planned = () =>
    project(accepted, proposed, [
      ["fill: { A.n: 1, A.k: x }, map: { A.s: { q: p } }", accepted, proposed],
    ]);

  test("has each step beside its change, and says what still lacks one", async () => {
    const { changes, saved_steps, route } = await planned().json(`schema plan ${SOURCES}`);
    expect(
      Object.fromEntries(
        changes.map((one) => [
          one.entity,
          [one.saved_steps?.map(({ value }) => value), one.lacks_step],
        ]),
      ),
    ).toEqual({
      "node:A.n": [["A.n=1"], undefined],
      "node:A.m": [undefined, true],
      "node:A.s": [["A.s:q=p"], true],
    });
    expect(saved_steps).toContainEqual({ option: "--fill", value: "A.k=x", file: FILE, line: 3 });
    const { command } = route.steps.find(({ action }) => action === "convert");
    expect(command.match(/--(fill|map) \S+/g).sort()).toEqual([
      "--fill A.m=VALUE",
      "--map A.s:r=VALUE",
    ]);
  });

  test.each(["text", "markdown"])("shows the same as %s", async (format) => {
    const text = unwrapped(
      (await planned().run(`schema plan ${SOURCES} --format ${format}`)).stdout,
    );
    for (const part of [
      "--fill A.n=1",
      "--fill A.k=x",
      "No data step is saved",
      "do not cover all",
      `${FILE}:3`,
    ])
      expect(text).toMatch(part);
  });

  test("still needs its approvals", async () => {
    expect((await planned().run(`schema plan ${SOURCES} --fail-on needs-backfill`)).code).toBe(3);
  });
});

test("the bot shows a transform and a value as text, and runs neither", async () => {
  const repo = repository({ "schema.pg": a("") });
  repo.commit({
    "schema.pg": a("t: String?"),
    [FILE]: migrationsFile([
      'fill: { A.t: "@team | <b>" }, transform: t.mjs',
      a(""),
      a("t: String?"),
    ]),
    "t.mjs": 'import { writeFileSync } from "node:fs"; writeFileSync("ran", "");',
  });
  const { stdout } = await repo.run("schema comment --schema schema.pg --git main --dry-run");
  expect(stdout).toMatch(/Saved step:\*\* <code>.*&#64;team &#124;.*`--transform t.mjs`/);
  expect(stdout).not.toMatch("1 safe change</summary>");
  expect(stdout).toMatch(/^## .*runs a transform that can change any row[^]*has not run it/m);
  // A branch says nothing of which steps a graph has had.
  expect(stdout).toMatch(/schema migrate --schema schema.pg --target '<graph>' --rehearse\n/);
  const { route } = await repo.json("schema plan --schema schema.pg --git main");
  expect(JSON.stringify(route)).toMatch(
    /one that is behind would miss steps.*schema rewrite --schema schema.pg --target GRAPH/,
  );
  expect(existsSync(repo.path("ran"))).toBe(false);
});

describe("a branch with no change of the schema", () => {
  const [before, after] = [a(""), a("x: I32?")];
  const file = (steps) => migrationsFile([steps, before, after]);
  const merged = file("fill: { A.x: 1 }, transform: t.mjs");

  test.each([
    [merged, { [FILE]: file("fill: { A.x: 2 }") }, /already merged, and has been edited.*A.x=2/],
    [merged, { "t.mjs": "// Edited." }, /transform `t.mjs` has been edited/],
    [merged, { [FILE]: migrationsFile() }, /An entry is removed.*A.x=1/],
    [migrationsFile(), { [FILE]: merged }, /its schema change is already merged/],
  ])("is told what it does to the saved steps: %#", async (first, edits, message) => {
    const repo = repository({ "schema.pg": after, [FILE]: first, "t.mjs": "" });
    repo.commit(edits);
    const { stdout } = await repo.run("schema comment --schema schema.pg --git main --dry-run");
    expect(stdout).toMatch(message);
  });
});

describe("several entries", () => {
  async function rewritten(space, rows, flags = "") {
    space.write("old.jsonl", jsonLines(rows));
    const result = await space.run(
      `schema rewrite ${SOURCES} --data old.jsonl --out new.jsonl --force${flags}`,
    );
    if (result.code !== 0) return { code: result.code, error: unwrapped(result.stderr) };
    return space
      .read("new.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }
  const ROW = { type: "A", data: { k: "a", n: 1 } };

  /** Each commit is a schema, and the steps of its entry if it has one. */
  const HISTORIES = {
    "a fill, a transform that reads it, and a drop of what it reads": [
      [a("n: I32? d: Date? t: I32?"), "fill: { A.t: 3, A.d: 2020-01-02 }"],
      [
        a("n: I32? d: Date? t: I32? s: String?"),
        transform("row.data.s = JSON.stringify([row.data, original.data])"),
      ],
      [a("s: String?")],
    ],
    "two transforms, of which one is async": [
      [
        a("n: I32? x: I32?"),
        "export default async (row) => ({ ...row, data: { ...row.data, n: row.data.n + 1 } });",
      ],
      [a("n: I32? x: I32? y: I32?"), transform("row.data.n = original.data.n * 10")],
    ],
    "a transform, and then renames": [
      [a("n: I32? x: I32?"), transform('if (row.type === "A") row.data.n *= 100')],
      ['node B @rename_from("A") { k: String @key  cents: I64? @rename_from("n") x: I32? }'],
    ],
    "a rename, and then a transform": [
      [a('m: I32? @rename_from("n")')],
      [a('m: I32? @rename_from("n") x: I32?'), transform("row.data.x = original.data.m + 1")],
    ],
    "two maps in a row": [
      [a("n: I32? x: I32?"), "map: { A.n: { 1: 2 } }"],
      [a("n: I32? x: I32? y: I32?"), "map: { A.n: { 2: 3, 1: 9 } }"],
    ],
    "two conversions of one value": [
      [a("n: I32? d: Date?"), "fill: { A.d: 2020-01-02 }"],
      [a("n: I32? d: DateTime? x: I32?"), "fill: { A.x: 1 }"],
      [a("n: I32? d: String? x: I32?")],
    ],
    "rows that one entry makes, and the next fills and reverses": [
      [
        a("n: I32?", "node C { c: String @key }\nedge In: A -> C"),
        'export default (row) => [row, { type: "C", data: { c: "c" } }, { edge: "In", id: "e", from: row.id, to: "c" }];',
      ],
      [
        a("n: I32?", "node C { c: String @key  z: I32 }\nedge Has: C -> A"),
        "fill: { C.z: 5 }, reverse: Has",
      ],
    ],
  };

  test.each(
    Object.keys(HISTORIES).flatMap((name) => ["0.10", "0.17"].map((engine) => [name, engine])),
  )(
    "give at once what they give one by one: %s, on %s",
    async (name, engine) => {
      const space = workspace();
      const entries = [];
      // The engine's export of 0.10 has a null for each missing value, and dates as numbers.
      const exported = (rows, schema) =>
        rows.map((row) => {
          if (engine !== "0.10" || row.type !== "A") return row;
          const names = Array.from(
            /\{([^}]*)/.exec(schema)[1].matchAll(/(\w+): /g),
            ([, one]) => one,
          );
          const data = Object.fromEntries(names.map((one) => [one, row.data[one] ?? null]));
          const days = /d: Date\?/.test(schema) &&
            typeof data.d === "string" && { d: Date.parse(data.d) / 86_400_000 };
          return { ...row, data: { id: row.data.k, ...data, ...days } };
        });
      const first = a("n: I32?");
      let [schema, rows] = [first, [ROW]];
      for (const [index, [next, steps]] of HISTORIES[name].entries()) {
        const isTransform = steps?.startsWith("export");
        if (isTransform) space.write(`${index}.mjs`, steps);
        if (steps) entries.push([isTransform ? `transform: ${index}.mjs` : steps, schema, next]);
        space.write(FILE, migrationsFile(...entries));
        space.write("old.pg", schema);
        space.write("schema.pg", next);
        rows = await rewritten(space, exported(rows, schema), ` --engine ${engine}`);
        expect(rows).toBeInstanceOf(Array);
        schema = next;
      }
      space.write("old.pg", first);
      expect(await rewritten(space, exported([ROW], first), ` --engine ${engine}`)).toEqual(rows);
    },
    30_000,
  );

  test.each([
    ["[{ type: 'T', data: { t: 't' } }, row]", "a"],
    ["[{ type: 'A', id: 'b', data: { k: 'b' } }, row]", "a"],
    ["[{ type: 'T', data: { t: 't' } }, { type: 'A', data: { k: 'c' } }]", "c"],
  ])("keep a value that a transform does not know, if it returns %s", async (returned, k) => {
    const t = "node T { t: String @key }";
    const space = project(
      a("note: String?", t),
      a("note: String? x: I32?", t),
      [["transform: t.mjs", a("", t), a("x: I32?", t)]],
      { "t.mjs": `export default (row) => ${returned};` },
    );
    const rows = await rewritten(space, [{ type: "A", data: { k: "a", note: "kept" } }]);
    expect(rows.filter(({ data }) => data.note).map(({ data }) => data)).toEqual([
      { k, note: "kept" },
    ]);
  });

  test("from two branches keep what the other wrote, and what the graph gained meanwhile", async () => {
    const base = a("s: enum(p)");
    const space = project(
      a("s: enum(p, q) n: I32?"),
      a("s: enum(p, q) n: I32? x: I32? y: I32?"),
      [
        ["fill: { A.x: 1 }", base, a("s: enum(p) x: I32?")],
        ["transform: t.mjs", base, a("s: enum(p) y: I32?")],
      ],
      { "t.mjs": transform("row.data.y = 2") },
    );
    const [{ data }] = await rewritten(space, [{ type: "A", data: { k: "a", s: "q", n: 7 } }]);
    expect(data).toEqual({ k: "a", s: "q", n: 7, x: 1, y: 2 });
  });

  test.each([
    [
      "dropped what is back",
      [["transform: t.mjs", a("n: I32?"), a("x: I32?")]],
      a("n: I32? x: I32?"),
      /with the other changes: A.n was dropped.*First deploy the commit/,
    ],
    [
      "is undone",
      [["transform: t.mjs", a("n: I32?"), a("n: I32? x: I32?")]],
      a("n: I32? y: I32?"),
      /has reverted the change.*first deploy/,
    ],
    [
      "follows a change of the key",
      [
        [
          "transform: t.mjs",
          "node A { k: String n: I32 @key }",
          "node A { k: String n: I32 @key x: I32? }",
        ],
      ],
      "node A { k: String n: I32 @key x: I32? }",
      /expects A to have the new ids/,
    ],
    [
      "removes duplicates before a fill makes more",
      [
        ["dedupe: A", a("n: I32?"), a("n: I32? @unique")],
        ["fill: { A.n: 0 }", a("n: I32? @unique"), a("n: I32 @unique")],
      ],
      a("n: I32 @unique"),
      /alters which rows of A are duplicates/,
    ],
    [
      "removes duplicates before a transform",
      [
        ["dedupe: A", a("n: I32?"), a("n: I32? x: I32?")],
        ["transform: t.mjs", a("n: I32? x: I32?"), a("n: I32? x: I32? y: I32?")],
      ],
      a("n: I32? x: I32? y: I32?"),
      /must remove the duplicates before a later transform/,
    ],
  ])("stop at one that %s, and fail the gate", async (_, entries, proposed, message) => {
    const space = project(a("n: I32?"), proposed, entries, { "t.mjs": transform("") });
    expect(await rewritten(space, [ROW])).toEqual({
      code: 1,
      error: expect.stringMatching(message),
    });
    expect((await space.run(`schema stage ${SOURCES} --out s`)).code).toBe(1);
    expect(await space.json(`schema plan ${SOURCES}`)).toMatchObject({
      route: { steps: [] },
      diagnostics: [{ code: "saved-steps-cannot-run", file: FILE, line: 3 }],
    });
    space.write("omnigraph-plan.yaml", "fail_on: [unsupported]");
    expect((await space.run(`schema plan ${SOURCES}`)).stderr).toMatch(
      "The saved data steps cannot run",
    );
  });

  test("stop if an entry changes a key whose id a later transform would see", async () => {
    const [first, second] = [a("n: I32? x: I32?"), a("n: I32? x: I32? y: I32?")];
    const space = project(
      a("n: I32?"),
      second,
      [
        ["map: { A.k: { a: b } }", a("n: I32?"), first],
        ["transform: t.mjs", first, second],
      ],
      { "t.mjs": transform("") },
    );
    expect((await rewritten(space, [ROW])).error).toMatch(
      /old.jsonl:1: a saved entry changes this row's key/,
    );
  });

  test.each([
    [" --fill A.x=1 --transform ./t.mjs", { n: 10, x: 1 }],
    [" --fill A.y=2", { n: 10, x: 1, y: 2 }],
    [
      " --fill A.x=2",
      /--fill A.x=2 contradicts --fill A.x=1 in the entry at schema.migrations.yaml:3/,
    ],
    [" --transform other.mjs", /contradicts --transform t.mjs/],
    [" --skip nothing", /has no such entry/],
  ])("with%s give %j", async (flags, expected) => {
    const proposed = a("n: I32? x: I32? y: I32?");
    const space = project(
      a("n: I32?"),
      proposed,
      [["fill: { A.x: 1 }, transform: t.mjs", a("n: I32?"), proposed]],
      {
        "t.mjs": transform("row.data.n *= 10"),
        "other.mjs": transform(""),
      },
    );
    expect(await rewritten(space, [ROW], flags)).toEqual(
      expected instanceof RegExp
        ? { code: 64, error: expect.stringMatching(expected) }
        : [{ type: "A", id: "a", data: { k: "a", ...expected } }],
    );
  });
});

describe("the file", () => {
  const [before, after] = [a(""), a("x: I32?")];
  const good = migrationsFile(["fill: { A.x: 1 }", before, after]);

  test.each([
    [good.replace("fill", "fil"), /:3: Unknown key "fil". Did you mean "fill"/],
    [`${good}steps: []`, /:4: Unknown key "steps"/],
    [`other: 1\n${good.replace(": 1", ": 2")}`, /:2: Format version 2 needs a newer planner/],
    ["", /:1: Expected "format_version: 1"/],
    ["format_version: 1\nmigrations: { fill: {} }", /:2: Expected "migrations:" with a list/],
    [
      `${good.replace("migrations:\n", "migrations:\n<<<<<<< HEAD\n")}=======\n>>>>>>> other\n`,
      /merge conflict/,
    ],
    [good.replace(/, schemas: "[^"]*"/, ""), /:3: This entry has no "schemas"/],
    [good.replace(/.{4}" }/, '" }'), /:3: The schemas of this entry are damaged/],
    [good.replace("A.x: 1", "A.x: null"), /:3: A value is missing/],
    [good.replace("fill: { A.x: 1 }", "fill: {}"), /:3: This entry has no data step/],
    [good + good.split("\n")[2], /:4: An earlier entry has the same schemas/],
  ])("is an error with its line, and is not overwritten: %#", async (text, message) => {
    const space = workspace({ "old.pg": before, "schema.pg": after, [FILE]: text });
    for (const command of [`plan ${SOURCES}`, "accept --schema schema.pg"])
      expect((await space.json(`schema ${command}`)).error).toMatch(message);
    expect([space.read(FILE), existsSync(space.path("snapshots"))]).toEqual([text, false]);
  });

  test.each([
    ["fill: { A.x: one }", /:3: --fill A.x=one: "one" is not a value of I32/],
    ["transform: gone.mjs", /:3: The transform gone.mjs does not exist/],
  ])("with the step %s is an error with its line", async (steps, message) => {
    const { json } = project(before, after, [[steps, before, after]]);
    expect((await json(`schema plan ${SOURCES}`)).error).toMatch(message);
  });

  test("of format version 1 opens", async () => {
    const text = readFileSync(new URL("../fixtures/migrations-v1.yaml", import.meta.url), "utf8");
    const space = workspace({
      "old.pg": a("s: enum(p, q)"),
      "schema.pg": a("s: enum(p) x: [I32]"),
      [FILE]: text,
      "migrations/t.mjs": "",
    });
    expect(
      (await space.json(`schema plan ${SOURCES}`)).saved_steps.map(({ value }) => value),
    ).toEqual(["A.x=[1,2]", "A.s:q=p", "A", "migrations/t.mjs"]);
  });

  test("keeps its comments and its line ends when accept removes an entry that every environment has passed", async () => {
    const last = a("x: I32? y: I32?");
    const [version, key, first, second] = migrationsFile(
      ["fill: { A.x: 1 }", before, after],
      ["fill: { A.y: 7 }", after, last],
    ).split("\n");
    const kept = ["  # About y.", `${second} # Ask Ada.`, ""];
    const space = workspace({
      "omnigraph-plan.yaml":
        "environments: { staging: { accepted: s.pg }, production: { accepted: p.pg } }",
      "schema.pg": last,
      "s.pg": last,
      "p.pg": before,
      [FILE]: ["\ufeff# Ours.", version, key, "  # About x.", first, ...kept].join("\r\n"),
    });
    expect((await space.run("schema accept --env staging")).stdout).not.toMatch("Removed");
    space.write("p.pg", after);
    expect((await space.run("schema accept --env production")).stdout).toMatch("Removed 1 entry");
    expect(space.read(FILE)).toBe(["\ufeff# Ours.", version, key, ...kept].join("\r\n"));
  });
});

test("accept keeps an entry that only looks passed, since an earlier entry is open", async () => {
  const [full, bare] = [a("x: I32?"), a("")];
  const text = migrationsFile(["dedupe: A", full, bare], ["fill: { A.x: 1 }", bare, full]);
  const space = workspace({ "schema.pg": full, [FILE]: text });
  expect((await space.run("schema accept --schema schema.pg")).code).toBe(0);
  expect(space.read(FILE)).toBe(text);
});

test("a rollback's plan says that the transform stays, although the revert has removed its entry", async () => {
  const [before, after] = [a(""), a("x: I32?")];
  const repo = repository({ "schema.pg": before });
  repo.commit({
    "schema.pg": after,
    [FILE]: migrationsFile(["transform: t.mjs", before, after]),
    "t.mjs": "",
  });
  repo.git("revert --no-edit HEAD");
  expect((await repo.json("schema plan --schema schema.pg --git HEAD~")).diagnostics).toEqual([
    expect.objectContaining({
      code: "transform-not-undone",
      message: expect.stringMatching(/t.mjs.*does not undo.*again/),
    }),
  ]);
});

describe("a rebuild", () => {
  const env = { GIT_AUTHOR_NAME: "Ada" };
  const retyped = () =>
    workspace({ "old.pg": a("n: I32 s: String"), "schema.pg": a("n: I64 s: I32") });
  const gate = async ({ run }, conditions) =>
    (await run(`schema plan ${SOURCES} --fail-on ${conditions}`)).code;

  test("passes unsupported only with its own approval, which allows nothing else", async () => {
    const space = retyped();
    expect(
      (await space.run(`schema plan ${SOURCES} --fail-on unsupported --format markdown`)).stdout,
    ).toMatch("schema approve --rebuild");
    expect(
      (await space.run(`schema plan ${SOURCES} --fail-on unsupported,breaking --format markdown`))
        .stdout,
    ).toMatch(/schema approve \w+ [^]*schema approve --rebuild/);
    await space.run(`schema approve A.n A.s ${SOURCES} --reason Meant`, { env });
    expect([await gate(space, "unsupported"), await gate(space, "breaking")]).toEqual([3, 0]);
    await space.run(`schema approve --rebuild ${SOURCES} --reason Fine`, { env });
    expect([await gate(space, "unsupported,breaking"), await gate(space, "any")]).toEqual([0, 3]);

    const other = retyped();
    await other.run(`schema approve --rebuild ${SOURCES} --reason Fine`, { env });
    expect([await gate(other, "unsupported"), await gate(other, "breaking")]).toEqual([0, 3]);
    expect(await other.json(`schema plan ${SOURCES}`)).toMatchObject({
      supported: false,
      diagnostics: [],
      changes: Array(2).fill({
        rebuild_approval: { by: expect.stringMatching("Ada"), reason: "Fine" },
      }),
    });
  });

  test("is approved only for the changes that it had then, and can be withdrawn", async () => {
    const space = retyped();
    await space.run(`schema approve --rebuild ${SOURCES} --reason Fine`, { env });
    // A planner that knows no rebuild approvals must match none of them with a change.
    for (const { id } of JSON.parse(space.read("schema.approvals.json")).approvals)
      expect(id).toMatch(/^rebuild:/);
    space.write("schema.pg", a("n: I64 s: I32 @unique"));
    expect(
      (await space.run(`schema plan ${SOURCES} --fail-on unsupported --engine 0.10`)).code,
    ).toBe(3);
    expect(
      (await space.json(`schema approve --withdraw --rebuild ${SOURCES}`)).removed,
    ).toHaveLength(2);
  });

  test("is not approved for a plan that needs none", async () => {
    const space = workspace({ "old.pg": a("n: I32"), "schema.pg": a("") });
    expect(
      (await space.json(`schema approve --rebuild ${SOURCES} --reason Fine`, { env })).error,
    ).toMatch("no rebuild to approve");
  });
});

describe("an entry with a past", () => {
  const [old, added] = [a("x: I32? note: String?"), a("x: I32? note: String? n: I32?")];
  const saved = (steps) => ({ "schema.pg": added, [FILE]: migrationsFile([steps, old, added]) });
  const diagnosticsOf = async ({ json }, sources = SOURCES) =>
    (await json(`schema plan ${sources}`)).diagnostics.map((one) => `${one.code}: ${one.message}`);

  test.each([
    ["steps", saved("fill: { A.n: 2 }, transform: t.mjs")],
    ["transform", { "t.mjs": transform("row.data.x *= 100") }],
  ])(
    "is deployed from the commit that corrected its %s, and not from the draft",
    async (_, files) => {
      const space = repository({ "old.pg": old, "schema.pg": old });
      space.commit({ ...saved("fill: { A.n: 1 }, transform: t.mjs"), "t.mjs": transform("") });
      space.commit(files);
      const corrected = space.git("rev-parse --short=12 HEAD");
      space.commit({ "schema.pg": a("x: I32? note: String? m: I32?") });
      expect(await diagnosticsOf(space)).toEqual([expect.stringMatching(`commit ${corrected}`)]);
    },
  );

  test("warns of its transform when a revert is reverted", async () => {
    const space = repository({ "old.pg": old, "schema.pg": old });
    space.commit({ ...saved("transform: t.mjs"), "t.mjs": transform("") });
    expect(await diagnosticsOf(space)).toEqual([]);
    space.git("revert --no-edit HEAD");
    space.git("revert --no-edit HEAD");
    expect(await diagnosticsOf(space)).toEqual([expect.stringMatching(/^transform-runs-again/)]);
  });

  test.each([
    ["row.data.n = row.data.note?.length", /^saved-steps-cannot-run: .* uses A.note/],
    ["row.data.n = row.data.x", /^transform-lacks-input: .*A.note/],
  ])(
    "whose property another branch has dropped does not run %s in silence",
    async (body, words) => {
      const space = project(
        a("x: I32?"),
        a("x: I32? n: I32?"),
        [["transform: t.mjs", old, added]],
        {
          "t.mjs": transform(body),
        },
      );
      expect(await diagnosticsOf(space)).toEqual([expect.stringMatching(words)]);
    },
  );

  test("is not stopped by a dropped property whose name is any row's field", async () => {
    const entry = ["transform: t.mjs", a("type: I32?"), a("type: I32? n: I32?")];
    const space = project(a(""), a("n: I32?"), [entry], {
      "t.mjs": transform("row.data.n = row.type.length"),
    });
    expect(await diagnosticsOf(space)).toEqual([expect.stringMatching(/^transform-lacks-input/)]);
  });

  test("of a schema that is gone stops no other schema", async () => {
    const other = ["fill: { B.n: 1 }", "node B { k: I32 }", "node B { k: I32 n: I32? }"];
    const space = workspace({
      "old.pg": old,
      "schema.pg": added,
      "gone.migrations.yaml": migrationsFile(other),
    });
    expect(await diagnosticsOf(space)).toEqual([]);
  });

  test.each(["shop.pg", "db/schema.pg"])(
    "that is left behind by a move to %s fails the gate",
    async (path) => {
      const space = repository({ ...saved("fill: { A.n: 1 }"), "db/README": "" });
      space.git(`mv schema.pg ${path}`);
      space.commit();
      const sources = `--schema ${path} --git main --fail-on breaking`;
      expect(await diagnosticsOf(space, sources)).toEqual([
        expect.stringMatching(`${FILE} has no schema beside it`),
      ]);
      expect((await space.run(`schema plan ${sources}`)).code).toBe(3);
      space.git(`mv ${FILE} ${path.replace(".pg", ".migrations.yaml")}`);
      expect((await space.run(`schema plan ${sources}`)).code).toBe(0);
    },
  );
});
