// Which rows a migration reads, checks and writes.
import { writeFileSync } from "node:fs";
import { inMemory } from "../../../support/memory-migration.js";

describe("in place, only the touched types are converted", () => {
  const schemaOf = (added) =>
    `node A { k: String @key ${added} }\nnode B { n: I32 @range(n, 0..9) }\nedge E: B -> A\nedge F: A -> B { ${added} }`;
  const scenario = {
    accepted: schemaOf(""),
    proposed: schemaOf("x: I32?"),
    rows: [
      { type: "A", data: { k: "a" } },
      { type: "B", data: { id: "bad", n: 99 } },
      { edge: "E", from: "bad", to: "a" },
      { edge: "F", from: "a", to: "bad" },
    ],
  };
  const editing = (type) =>
    `export default (row) => { if (row.type === "${type}") row.data.${type === "A" ? "x" : "n"} = 50; return row; };`;

  test.each([
    ["a single apply", {}],
    ["a fill", { args: ["--fill", "A.x=1", "--fill", "F.x=1"] }],
    ["a transform", { transform: editing("A") }],
  ])("an old bad row in another type does not block %s", async (_, steps) => {
    const { summary } = await inMemory({ ...scenario, ...steps }).migrate();
    expect(summary.counts.map(({ entity, rowsOut }) => `${entity} ${rowsOut}`)).toEqual([
      "node:A 1",
      "node:B 1",
      "edge:E 1",
      "edge:F 1",
    ]);
  });

  test("a type that the transform changes must fit", async () => {
    const { violations } = await inMemory({ ...scenario, transform: editing("B") }).migrate();
    expect(violations).toMatchObject([{ entity: "node:B.n", code: "range" }]);
  });

  test.each([
    ["all", "E F A B"],
    ["touched", "F A"],
  ])("--backup %s exports %s", async (backup, types) => {
    const { migrate, read } = inMemory({ ...scenario, args: ["--backup", backup] });
    await migrate();
    expect(
      read("work/run-1/old.jsonl")
        .match(/(?<=^\{"\w+":")\w+/gm)
        .join(" "),
    ).toBe(types);
  });

  test("an untouched type that loses a row fails the proof", async () => {
    const { migrate, once, world } = inMemory(scenario);
    once("optimize", () => world.tamper((rows) => rows.filter(({ type }) => type !== "E")));
    expect((await migrate()).error.message).toMatch("0 E rows instead of 1");
  });

  test("an export that lacks a row stops the migration before any write", async () => {
    const { migrate, world } = inMemory(scenario);
    const whole = world.site.graph.export;
    world.site.graph.export = async (types, file) =>
      writeFileSync(file, (await whole(types)).replace(/.*\n/, ""));
    expect((await migrate()).error.message).toMatch(
      /incomplete.*0 E rows instead of 1.*No graph was written to/,
    );
  });

  test("an engine whose counts cannot be read has its exports counted", async () => {
    const { migrate, world } = inMemory(scenario);
    world.site.graph.counts = async () => undefined;
    expect(await migrate()).toMatchObject({
      summary: { counts: { length: 4 } },
      warnings: [expect.stringMatching("row counts")],
    });
  });
});

describe.each([
  ["in place", 'text: String? @rename_from("t") v: Vector(1)? @embed("text")', []],
  [
    "in a rebuild",
    'text: String? @rename_from("t") v: Vector(1)? @embed("text") w: I32?',
    ["--rebuild", "--to", "new.omni"],
  ],
])("%s, a vector", (_, properties, args) => {
  const rowOf = (k, t, v) => ({ type: "A", data: { k, t, v } });

  test("is computed again only where a data step changed its text", async () => {
    const { migrate, world } = inMemory({
      accepted: 'node A { k: String @key gone: I32? t: String? v: Vector(1)? @embed("t") }',
      proposed: `node A { k: String @key ${properties} }`,
      rows: [
        ...["edited", "blanked", "supplied", "kept", "copied"].map((k) => rowOf(k, "old", [9])),
        rowOf("unembedded", "old"),
        rowOf("untexted"),
      ],
      args,
      transform: `export default (row) => {
        const news = { edited: { text: "four" }, blanked: { text: " " }, supplied: { text: "x", v: [5] } };
        Object.assign(row.data, news[row.id]);
        return row.id === "copied" ? [row, { type: "A", data: { ...row.data, k: "copy", text: "ab" } }] : row;
      };`,
    });
    const { summary } = await migrate();
    const vectors = world
      .rowsOf(summary.to)
      .map((row) => `${row.split(" ")[1]} ${/\[(\d)/.exec(row)?.[1] ?? "none"}`);
    expect(vectors).toEqual([
      "blanked none",
      "copied 9",
      "copy 2",
      "edited 4",
      "kept 9",
      "supplied 5",
      "unembedded none",
      "untexted none",
    ]);
  });

  test("that is new stays empty where there is no text, and follows a --fill", async () => {
    const { migrate, world } = inMemory({
      accepted: 'node A { k: String @key t: String? u: String? x: Vector(1)? @embed("u") }',
      proposed: `node A { k: String @key u: String? x: Vector(1)? @embed("u") ${properties} }`,
      rows: [
        { type: "A", data: { k: "a", t: "one" } },
        { type: "A", data: { k: "b", u: "kept", x: [9] } },
      ],
      args: [...args, "--fill", "A.u=filled"],
    });
    expect(world.rowsOf((await migrate()).summary.to)).toEqual([
      'A a {"k":"a","text":"one","u":"filled","v":[3],"x":[6]}',
      'A b {"k":"b","u":"kept","x":[9]}',
    ]);
  });
});

describe("a transform adds a row while a required property is dropped", () => {
  const adding = (property, value) =>
    inMemory({
      accepted: `node A { k: String @key n: ${property} }`,
      proposed: "node A { k: String @key }",
      rows: [{ type: "A", data: { k: "a", n: value } }],
      transform: 'export default (row) => [row, { type: "A", data: { k: "b" } }];',
    });

  test.each([
    ["I32", 1],
    ["String", "s"],
    ["Bool", true],
    ["[I32]", [1]],
    ["Date", 1],
    ["DateTime", 1],
    ["enum(x, y)", "y"],
    ["Vector(1)", [1]],
  ])("the row holds a placeholder of %s until the drop", async (type, value) => {
    const { migrate, world } = adding(type, value);
    await migrate();
    expect(world.rowsOf()).toEqual(['A a {"k":"a"}', 'A b {"k":"b"}']);
  });
});

test("each option that has no effect gets a warning", async () => {
  const { warnings } = await inMemory({
    accepted: "node A { k: String @key }\nnode B {}\nedge E: A -> B",
    proposed: "node A { k: String @key x: I32? }\nnode B {}\nedge F: B -> A",
    rows: [{ type: "A", data: { k: "a" } }],
    transform: "export default (row) => row;",
    args: "--fill A.k=z --map A.k:q=r --reverse F --dedupe A --to new.omni --backup touched --force".split(
      " ",
    ),
  }).migrate();
  expect(warnings.map((warning) => warning.split(" ")[0]).sort()).toEqual([
    "--backup",
    "--dedupe",
    "--fill",
    "--force",
    "--map",
    "--reverse",
    "--to",
    "--transform",
  ]);
});
