import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const PLAN = "schema plan --accepted old.pg --schema new.pg";
const files = {
  "old.pg": node("name: String", "size: I32", "note: String?"),
  "new.pg": node("full_name: String", "size: I64", "note: String"),
};

test("the text plan opens with the verdict and puts the worst first", async () => {
  const { code, stdout, stderr } = await workspace(files).run(`${PLAN} --diff`);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatchSnapshot();
});

test("the text plan fits 80 columns whatever the names", async () => {
  const [folder, name] = ["folder-".repeat(20), "x".repeat(150)];
  const { run } = workspace({
    [`${folder}/old.pg`]: node(`${name}: String`),
    [`${folder}/new.pg`]: node(`${name}_y: String`, "n: I32"),
  });
  const { stdout } = await run(`schema plan --accepted ${folder}/old.pg --schema ${folder}/new.pg`);
  expect(stdout).toMatch("BREAKING");
  expect(stdout.split("\n").filter(({ length }) => length > 80)).toEqual([]);
});

test("the headline says when the engine cannot read the file, and the warning goes aside", async () => {
  const { stdout, stderr } = await workspace({ "old.pg": node(), "new.pg": node("# note") }).run(
    PLAN,
  );
  expect(stdout.split("\n").slice(0, 2).join(" ")).toMatch(
    /^NO CHANGES.*cannot read line 2 as written/,
  );
  expect(stderr).toMatch("new.pg:2:3: warning:");
});

test("an invalid schema exits 1 with the source line and a caret", async () => {
  const { run, json } = workspace({ ...files, "new.pg": node("\tdone: Boolean") });
  expect(await run(PLAN)).toMatchObject({
    code: 1,
    stdout: "",
    stderr:
      'new.pg:2:10: error: Unknown type "Boolean". Did you mean "Bool"? [unknown-type]\n  2 |       done: Boolean\n    |             ^^^^^^^\n\nStopped with 1 error.\n',
  });
  expect(await json(PLAN)).toEqual({
    format_version: 1,
    error: expect.stringMatching("^new.pg:2:10"),
    diagnostics: [expect.objectContaining({ line: 2 })],
  });
});

test("the accepted schema can come from standard input, but not an empty one", async () => {
  const { run, json } = workspace(files);
  expect(
    await json("schema plan --accepted - --schema new.pg", { input: files["new.pg"] }),
  ).toMatchObject({ uri: "standard input", verdict: "none" });
  expect(await run("schema plan --accepted - --schema new.pg")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching("Standard input is empty"),
  });
});

test("colour follows FORCE_COLOR and is off in a pipe", async () => {
  const { run } = workspace(files);
  expect((await run(PLAN)).stdout).not.toContain("\x1b");
  expect((await run(PLAN, { env: { FORCE_COLOR: "1" } })).stdout).toContain("\x1b[31m");
  expect((await run(PLAN, { env: { FORCE_COLOR: "0" } })).stdout).not.toContain("\x1b");
});

test.each([
  `${PLAN} --engine 0.9`,
  `${PLAN} --format xml`,
  `${PLAN} --nope`,
  "schema plan",
  "schema check",
  "schema explain nope",
])("%s exits 64", async (args) => {
  expect(await workspace(files).run(args)).toMatchObject({
    code: 64,
    stdout: "",
    stderr: expect.stringMatching(/^error: /),
  });
});
