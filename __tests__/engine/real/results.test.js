// What only the real engine can show about a migration's result.
import { ENGINES, withGraph } from "../../support/engine.js";
import { follow } from "../../support/targets.js";
import { approveAll } from "../../support/migration.js";

const [engine] = ENGINES;
const MIGRATE = "schema migrate --schema schema.pg --target ./g.omni --yes";

test.each([
  ["migrate", ({ run }) => run(MIGRATE)],
  [
    "the printed route",
    async (space) =>
      follow(
        space,
        (await space.json("schema plan --schema schema.pg --target ./g.omni")).route.steps,
      ),
  ],
])("text search still works after %s adds a property", async (_, migrate) => {
  const schemaOf = (added) => `node A { body: String @index ${added} }`;
  const space = withGraph(engine, schemaOf(""), [{ type: "A", data: { body: "Hello Worlds" } }], {
    "schema.pg": schemaOf("n: I32?"),
    "q.gq": 'query q() { match { $a: A  search($a.body, "world") } return { $a.body } }',
  });
  space.sh(`engine optimize ${space.at()}`);
  await migrate(space);
  expect(JSON.parse(space.sh(`engine query q --query q.gq ${space.at()} --json`)).row_count).toBe(
    1,
  );
});

test.each([
  ["an earlier migration", true],
  ["the same migration", false],
])(
  "a new row gets the id that the graph wants, after %s renamed a member of its key",
  async (_, isEarlier) => {
    const renamed = 'node A { z: String @rename_from("a") b: String @key(z, b) }\nedge E: A -> A';
    const space = withGraph(
      engine,
      "node A { a: String b: String @key(a, b) }\nedge E: A -> A",
      [
        { type: "A", data: { a: "0", b: "0" } },
        { type: "A", data: { a: "1", b: "2" } },
      ],
      {
        "schema.pg": renamed,
        "t.mjs": `export default (row) => row.data.b !== "0" ? row :
      [row, { type: "A", id: "added", data: { z: "8", b: "9" } }, { edge: "E", id: "e", from: row.id, to: "added" }];`,
      },
    );
    if (isEarlier) {
      await space.run(MIGRATE);
      space.write("schema.pg", `${renamed.replace(' @rename_from("a")', "")} { w: I32? }`);
    }
    await approveAll(space);
    for (const flags of [" --rehearse", ""])
      expect(await space.run(`${MIGRATE} --transform t.mjs${flags}`)).toMatchObject({ code: 0 });
    expect(space.rowsOf()).toEqual(
      expect.arrayContaining(['A ["8","9"] {"b":"9","z":"8"}', 'E e ["0","0"]>["8","9"] {}']),
    );
  },
);

test("a second migration can mark the graph again, and an F32 becomes the text that it was written as", async () => {
  const schemaOf = (rest) => `node A { k: String @key ${rest} }`;
  const space = withGraph(engine, schemaOf("p: F32"), [{ type: "A", data: { k: "a", p: 19.99 } }]);
  for (const [rest, flags] of [
    ["p: F32 x: I32?", "--fill A.x=1"],
    ["p: F32 x: I32? y: I32?", "--fill A.y=2"],
    ["p: String x: I32? y: I32?", "--to ./new.omni"],
  ]) {
    space.write("schema.pg", schemaOf(rest));
    await approveAll(space);
    expect(await space.run(`${MIGRATE} ${flags}`)).toMatchObject({ code: 0 });
  }
  expect(space.rowsOf("./new.omni")).toEqual(['A a {"k":"a","p":"19.99","x":1,"y":2}']);
});
