// Runs the engine's program for a short answer.

import { spawnSync } from "node:child_process";
import { releaseOfVersion, type Detection, type EngineTarget } from "../../engine/index.js";
import { codeOf, fileError, InputError, MAX_SCHEMA_BYTES } from "../../support/index.js";
import { tooLarge } from "../files/read.js";
import { pausesWithin, readFailure, targetIn, type Failure } from "./answer.js";
import type { EngineProgram } from "./program.js";

export interface EngineAnswer {
  readonly output: string;
  /** The target that the engine used. Only the later releases report it. */
  readonly target: EngineTarget | undefined;
  readonly failure: Failure | undefined;
}

export const tooSlow = (args: readonly string[], timeoutSeconds: number): InputError =>
  new InputError(
    `The engine did not answer "${args.slice(0, 2).join(" ")}" within ${timeoutSeconds} s. Raise --timeout if the graph is slow to open.`,
  );

function askOnce(
  { path, env }: EngineProgram,
  args: readonly string[],
  timeoutSeconds: number,
): EngineAnswer {
  const { error, status, signal, stdout, stderr } = spawnSync(path, args, {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    timeout: Math.ceil(timeoutSeconds * 1000),
    killSignal: "SIGKILL",
    maxBuffer: 8 * MAX_SCHEMA_BYTES,
  });
  if (codeOf(error) === "ENOBUFS") throw tooLarge("the engine's answer");
  if (codeOf(error) === "ETIMEDOUT") throw tooSlow(args, timeoutSeconds);
  if (error) throw fileError("run", path, error);
  return {
    output: stdout,
    target: targetIn(stderr),
    failure:
      status === 0 ? undefined : readFailure(status ?? String(signal), { stdout, stderr }, env),
  };
}

/** Runs the command, and retries while the engine is busy. */
export function askEngine(
  engine: EngineProgram,
  args: readonly string[],
  timeoutSeconds: number,
): EngineAnswer {
  const pauses = pausesWithin(timeoutSeconds);
  for (;;) {
    const answer = askOnce(engine, args, timeoutSeconds);
    const pause = answer.failure?.cause === "busy" ? pauses.next().value : undefined;
    if (pause === undefined) return answer;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause * 1000);
  }
}

/** Detects the engine's release. Returns undefined if the program prints no version. */
export function engineRelease(
  engine: EngineProgram,
  timeoutSeconds: number,
): Detection | undefined {
  const { failure, output } = askEngine(engine, ["--version"], timeoutSeconds);
  return !failure && /^omnigraph\S* v?\d/.test(output) ? releaseOfVersion(output) : undefined;
}
