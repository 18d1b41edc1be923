import { lstatSync, statSync, symlinkSync } from "node:fs";
import { workspace } from "../support/program.js";

test("--fix keeps the file's mode, its link and its line ends", async () => {
  const { run, read, write, path } = workspace();
  write("real.pg", "# note\r\nnode A {\r\n\tx: I32,  // x\r\n}", { mode: 0o640 });
  symlinkSync("real.pg", path("a.pg"));
  expect(await run("schema check --fix a.pg")).toMatchObject({
    code: 0,
    stderr: "Fixed 2 spellings in a.pg.\n",
  });
  expect(read("real.pg")).toBe("// note\r\nnode A {\r\n\tx: I32  // x\r\n}");
  expect([
    lstatSync(path("a.pg")).isSymbolicLink(),
    statSync(path("real.pg")).mode & 0o777,
  ]).toEqual([true, 0o640]);
});

test.each([
  ["UTF-16", Buffer.from("\ufeff// café €\n", "utf16le")],
  ["UTF-16 big-endian", Buffer.from("\ufeff// café €\n", "utf16le").swap16()],
  ["Windows-1252", Buffer.from("// caf\xe9 \x80\n", "latin1")],
  ["UTF-8 with a mark", Buffer.from("\ufeff// café €\n")],
])("%s becomes plain UTF-8", async (_, bytes) => {
  const { run, read } = workspace({ "a.pg": bytes });
  expect((await run("schema check --fix a.pg")).stdout).toMatch("No errors or warnings");
  expect(read("a.pg")).toBe("// café €\n");
});

test("a file with an error is left as it is", async () => {
  const { run, read } = workspace({ "a.pg": "# note\nnode a {}" });
  expect((await run("schema check --fix a.pg")).code).toBe(1);
  expect(read("a.pg")).toBe("# note\nnode a {}");
});
