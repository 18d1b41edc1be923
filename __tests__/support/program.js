import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const PROGRAM = fileURLToPath(new URL("../../dist/cli/omnigraph.js", import.meta.url));

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** Only what the program needs: the CI variables of the machine that runs the tests stay out. */
export const baseEnv = (home) => ({
  PATH: `${dirname(process.execPath)}:/usr/local/bin:/usr/bin:/bin`,
  HOME: home,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_CEILING_DIRECTORIES: dirname(home),
});

export function finished(child) {
  const result = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name]?.setEncoding("utf8").on("data", (text) => (result[name] += text));
  return new Promise((resolve) =>
    child.on("close", (code, signal) => resolve({ ...result, code, signal })),
  );
}

/** A temporary folder with these files, in which the built program runs. */
export function workspace(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "planner-")));
  folders.push(root);
  const path = (name) => join(root, name);
  const write = (name, content, options) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content, options);
  };
  const start = (args, { env, cwd = ".", ...options } = {}) =>
    spawn(process.execPath, [PROGRAM, ...(Array.isArray(args) ? args : args.split(" "))], {
      cwd: path(cwd),
      env: { ...baseEnv(root), ...env },
      ...options,
    });
  const run = (args, { input = "", ...options } = {}) => {
    const child = start(args, options);
    child.stdin?.on("error", () => {}).end(input);
    return finished(child);
  };
  const json = async (args, options) => JSON.parse((await run(`${args} --json`, options)).stdout);
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    root,
    path,
    write,
    start,
    run,
    json,
    read: (name, encoding = "utf8") => readFileSync(path(name), encoding),
  };
}
