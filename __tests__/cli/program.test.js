import { spawn } from "node:child_process";
import { cpSync } from "node:fs";
import { dirname } from "node:path";
import { baseEnv, finished, PROGRAM, workspace } from "../support/program.js";

const { run, json } = workspace({
  "good.pg": "node A {}",
  "odd.pg": "# note",
  "bad.pg": "node a {}",
});

test("--version and --help", async () => {
  expect((await run("--version")).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  for (const args of ["--help", "schema --help", "schema plan --help"]) {
    expect(await run(args)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Examples:[^]*\n {2}omnigraph schema plan/),
    });
  }
});

test("check passes warnings, fails errors, and reads every file", async () => {
  expect(await run("schema check good.pg")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /^No errors or warnings in 1 file, for engine \S+ \(assumed\).\n$/,
    ),
  });
  expect(await run("schema check odd.pg")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching("1 warning in 1 file"),
  });
  expect(await run("schema check bad.pg gone.pg odd.pg")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching("1 error and 1 warning in 2 files"),
    stderr: "error: Cannot read gone.pg: there is no such file or folder.\n",
  });
  expect((await json("schema check odd.pg")).diagnostics).toMatchObject([
    { code: "hash-comment", file: "odd.pg", line: 1, column: 1 },
  ]);
});

test("explain lists the rules and describes one", async () => {
  expect((await run("schema explain")).stdout).toMatch(/^Breaking\n[^]*type-dropped[^]*Safe\n/);
  expect((await run("schema explain property-made-required")).stdout).toMatch(
    "applies in place in 0.15 and later",
  );
  expect((await run("schema explain type-droped")).stderr).toMatch('Did you mean "type-dropped"?');
});

/** A copy of the built program, less the files whose names match. */
function programWithout(pattern) {
  const { path, run } = workspace({ "old.pg": "node A {}", "new.pg": "node A { x: I32? }" });
  cpSync(dirname(PROGRAM), path("cli"), { recursive: true, filter: (name) => !pattern.test(name) });
  const args = "schema plan --accepted old.pg --schema new.pg".split(" ");
  const copy = spawn(process.execPath, ["cli/omnigraph.js", ...args], {
    cwd: path("."),
    env: baseEnv(path(".")),
  });
  return Promise.all([finished(copy), run(args)]);
}

test("plan loads neither Ink nor YAML nor the pattern engine", async () => {
  const [stripped, whole] = await programWithout(/(terminal\.mjs|yaml\.js|rregex\.(js|wasm))$/);
  expect(stripped).toEqual(whole);
  expect(stripped).toMatchObject({ code: 0, stdout: expect.stringContaining("SAFE") });
});
