import { workspace } from "../support/program.js";

const files = {
  "a.pg": "node A { code: String }",
  "b.pg": 'node A { code: String  @check(code, "^a") }',
  "broken.cjs": 'require("node:crypto").createHash = () => { throw new Error("No hash."); };',
};

test("an internal error shows its stack, in the source's names, only when asked", async () => {
  const { run } = workspace(files);
  const env = { NODE_OPTIONS: "--require ./broken.cjs" };
  const args = "schema plan --accepted a.pg --schema b.pg";
  const plain = await run(args, { env });
  expect(plain).toMatchObject({ code: 1, stderr: expect.stringContaining("OMNIGRAPH_DEBUG=1") });
  expect(plain.stderr).not.toMatch(/^ +at /m);
  const { stderr } = await run(args, { env: { ...env, OMNIGRAPH_DEBUG: "1" } });
  expect(stderr).toMatch(/^ +at changeId .*src\/plan\/changes\/identity\.ts:\d+/m);
});
