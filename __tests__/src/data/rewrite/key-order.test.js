import { jsonLines } from "../../../support/engine.js";
import { workspace } from "../../../support/program.js";

const schemaOf = (first, rest = "") =>
  `node A { ${first} b: String @key(${first[0]}, b) ${rest} }\nnode S {}`;
const stored = (id, z, b) => ({ type: "A", id: JSON.stringify(id), data: { z, b } });

test.each([
  [
    "the order of the stored ids",
    schemaOf("z: String"),
    [stored(["0", "0"], "0", "0"), stored(["1", "2"], "1", "2")],
    '["8","9"]',
  ],
  [
    "the order by name, if the stored ids have that",
    schemaOf("z: String"),
    [stored(["2", "1"], "1", "2")],
    '["9","8"]',
  ],
  [
    "the order of the accepted names, if there is no stored row",
    schemaOf("a: String"),
    [],
    '["8","9"]',
  ],
])("in a backfill, a new row's id has %s", async (_, accepted, rows, id) => {
  const { run, read } = workspace({
    "old.pg": accepted,
    "new.pg": schemaOf('z: String @rename_from("a")', "n: I32?"),
    "rows.jsonl": jsonLines([{ type: "S", id: "s" }, ...rows]),
    "t.mjs":
      'export default (row) => row.type === "S" ? [row, { type: "A", data: { z: "8", b: "9" } }] : row;',
  });
  await run(
    "schema rewrite old.pg new.pg --data rows.jsonl --out out.jsonl --backfill --transform t.mjs",
  );
  expect(JSON.parse(read("out.jsonl")).id).toBe(id);
});
