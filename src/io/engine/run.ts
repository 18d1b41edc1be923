// Runs the engine's program for a short answer.

import { spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { releaseOfVersion, type Detection } from "../../engine/index.js";
import { clip, codeOf, fileError, InputError, MAX_SCHEMA_BYTES } from "../../support/index.js";
import { tooLarge } from "../files/read.js";
import { redact } from "../http/secret.js";
import type { EngineProgram } from "./program.js";
import { SERVER_TOKEN } from "./server.js";

export interface EngineAnswer {
  readonly ok: boolean;
  /** It did not know the command's flags. */
  readonly isMisuse: boolean;
  readonly output: string;
  /** How it ended, and its own words. */
  readonly failure: string;
  readonly words: string;
}

/** How the engine exits on wrong usage, in its earlier and its later releases. */
const USAGE_EXITS = [2, 64];

/** Its errors come with colour codes, the place in its source and a backtrace, even in a pipe. */
export function engineWords(text: string, env: NodeJS.ProcessEnv): string {
  const [message = ""] = stripVTControlCharacters(text).split(
    /^\s*(?:Location:|Backtrace|━+ BACKTRACE|\s1: )/m,
  );
  const plain = message
    .replace(/^[^]*?^Error:\s*(?:0: )?/m, "")
    .replace(/\s+/g, " ")
    .trim();
  return clip(redact(plain, env[SERVER_TOKEN]), 500);
}

export const tooSlow = (args: readonly string[], timeoutSeconds: number): InputError =>
  new InputError(
    `The engine did not answer "${args.slice(0, 2).join(" ")}" within ${timeoutSeconds} s. Raise --timeout if the graph is slow to open.`,
  );

export function askEngine(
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
  const words = status === 0 ? "" : engineWords(stderr || stdout, env);
  return {
    ok: status === 0,
    isMisuse: USAGE_EXITS.includes(status ?? 0),
    output: stdout,
    words,
    failure: `(exit ${status ?? String(signal)}).${words && ` It said: ${words}`}`,
  };
}

/** Nothing if the program names no version. */
export function engineRelease(
  engine: EngineProgram,
  timeoutSeconds: number,
): Detection | undefined {
  const { ok, output } = askEngine(engine, ["--version"], timeoutSeconds);
  return ok && /^omnigraph\S* v?\d/.test(output) ? releaseOfVersion(output) : undefined;
}
