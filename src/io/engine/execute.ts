// Runs the engine's program for work that takes as long as it takes.
import { spawn, type ChildProcess } from "node:child_process";
import { closeSync, fsyncSync, openSync, renameSync, rmSync } from "node:fs";
import { attempt, fileError, InputError } from "../../support/index.js";
import type { EngineProgram } from "./program.js";
import { engineWords } from "./run.js";

export interface Execution {
  /** The file for its output, which appears only if it succeeds. */
  readonly into?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly onStart?: (pid: number) => void;
}

const MOST_KEPT = 1 << 20;

function ended(
  child: ChildProcess,
): Promise<{ status: number | string; stdout: string; stderr: string }> {
  const texts = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name]?.setEncoding("utf8").on("data", (text: string) => {
      if (texts[name].length < MOST_KEPT) texts[name] += text;
    });
  return new Promise((resolve, reject) => {
    child.on("error", (thrown) => reject(fileError("run", child.spawnfile, thrown)));
    child.on("close", (code, signal) => resolve({ ...texts, status: code ?? String(signal) }));
  });
}

/** Gives its output, and throws if it fails. */
export async function executeEngine(
  engine: EngineProgram,
  args: readonly string[],
  { into, env, onStart }: Execution = {},
): Promise<string> {
  const part = `${into ?? ""}.part`;
  const descriptor =
    into === undefined ? undefined : attempt("write", into, () => openSync(part, "w"));
  try {
    const child = spawn(engine.path, args, {
      env: { ...engine.env, ...env },
      stdio: ["ignore", descriptor ?? "pipe", "pipe"],
    });
    if (child.pid !== undefined) onStart?.(child.pid);
    const { status, stdout, stderr } = await ended(child);
    if (status !== 0) {
      const command = args.slice(0, args[0] === "schema" ? 2 : 1).join(" ");
      throw new InputError(
        `The engine's "${command}" failed (exit ${status}). It said: ${engineWords(stderr || stdout) || "nothing."}`,
      );
    }
    if (into !== undefined && descriptor !== undefined)
      attempt("write", into, () => {
        fsyncSync(descriptor);
        renameSync(part, into);
      });
    return stdout;
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
      rmSync(part, { force: true });
    }
  }
}
