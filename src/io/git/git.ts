import { spawnSync } from "node:child_process";
import { codeOf, fileError, InputError, MAX_SCHEMA_BYTES } from "../../support/index.js";
import { tooLarge } from "../files/read.js";

export interface GitResult {
  readonly ok: boolean;
  readonly output: Buffer;
  /** The first line of git's error output. */
  readonly complaint: string;
}

function environment(): NodeJS.ProcessEnv {
  const env = { ...process.env };
  // A hook sets GIT_DIR alone, which would make any folder that git runs in the top of the tree.
  if (!env.GIT_WORK_TREE) delete env.GIT_DIR;
  return { ...env, LC_ALL: "C", GIT_OPTIONAL_LOCKS: "0", GIT_TERMINAL_PROMPT: "0" };
}

export function tryGit(folder: string, args: readonly string[], input = ""): GitResult {
  const result = spawnSync("git", ["-C", folder, ...args], {
    input,
    env: environment(),
    maxBuffer: MAX_SCHEMA_BYTES + 1024,
  });
  if (codeOf(result.error) === "ENOBUFS") throw tooLarge(input.trim() || "git's answer");
  if (result.error && codeOf(result.error) !== "EPIPE") throw fileError("run", "git", result.error);
  const [complaint = ""] = result.stderr
    .toString()
    .replace(/^(fatal|error): /, "")
    .split("\n");
  return { ok: result.status === 0, output: result.stdout, complaint };
}

export function git(folder: string, args: readonly string[], input?: string): Buffer {
  const { ok, output, complaint } = tryGit(folder, args, input);
  if (!ok) throw new InputError(`Git failed in ${folder}: ${complaint}`);
  return output;
}

export const lineOf = (output: Buffer): string => output.toString().replace(/\r?\n$/, "");
