import { existsSync } from "node:fs";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const STAGE = "schema stage --accepted old.pg --schema a.pg --out out";
const PROPOSED = `// A note.\n${node("x: I32 // Another.")}`;
const setUp = (files) => workspace({ "old.pg": node(), "a.pg": PROPOSED, ...files });

test("writes the stages, of which the last is the proposed schema", async () => {
  const space = setUp();
  expect(await space.json(STAGE)).toMatchObject({
    stages: [{ file: "out/1.pg" }, { file: "out/2.pg" }],
  });
  expect([space.read("out/1.pg"), space.read("out/2.pg")]).toEqual([
    PROPOSED.replace("I32", "I32?"),
    PROPOSED,
  ]);
  expect((await space.run(STAGE)).code).toBe(0);
});

test("replaces other stages only with --force", async () => {
  const space = setUp({ "out/2.pg": "// Mine." });
  expect(await space.run(STAGE)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--force"),
  });
  expect([existsSync(space.path("out/1.pg")), space.read("out/2.pg")]).toEqual([false, "// Mine."]);
  expect((await space.run(`${STAGE} --force`)).code).toBe(0);
  expect(space.read("out/2.pg")).toBe(PROPOSED);
});

test("never replaces one of its schemas", async () => {
  const space = setUp({ "out/1.pg": node() });
  const result = await space.run(`${STAGE.replace("old.pg", "out/1.pg")} --force`);
  expect([result.code, space.read("out/1.pg")]).toEqual([1, node()]);
});

test.each([
  [node(), "", "no changes to stage"],
  [node("x: I32?"), "", "makes every change in one apply"],
  [node("x: I32 @key"), "", 'needs a rebuild for "A.x: key-added"'],
  [PROPOSED, " --engine 0.14", "Engine 0.15 and later need no rebuild"],
])("with no staged route, says why and writes nothing: %#", async (schema, flags, reason) => {
  const space = setUp({ "a.pg": schema });
  expect(await space.run(STAGE + flags)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(reason),
  });
  expect(existsSync(space.path("out"))).toBe(false);
});
