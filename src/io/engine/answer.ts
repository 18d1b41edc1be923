// Reads what the engine says beside its result: which target it used, and why it failed.
import { stripVTControlCharacters } from "node:util";
import type { EngineTarget } from "../../engine/index.js";
import { clip, fieldAt, parseJson, textAt } from "../../support/index.js";
import { redact } from "../http/secret.js";
import { SERVER_TOKEN } from "./server.js";

export interface Streams {
  readonly stdout: string;
  readonly stderr: string;
}

/** From 0.14, standard error starts with this line, whether the command succeeds or fails. */
const TARGET_LINE = /^target .* \((?:inline|explicit|default)\): (.*)$/m;

export function targetIn(stderr: string): EngineTarget | undefined {
  const destination = TARGET_LINE.exec(stripVTControlCharacters(stderr))?.[1] ?? "";
  const [, kind, place] =
    /^(?:direct (?=graph|root))?(graph|root|server|managed) (.*?)(?:; \w+=|$)/.exec(destination) ??
    [];
  const graph = /; graph=([^;]+)/.exec(destination)?.[1];
  return place === undefined ? undefined : { kind: kind as EngineTarget["kind"], place, graph };
}

export interface Failure {
  /** The exit code, or the name of the signal that ended the engine. */
  readonly exit: number | string;
  /** The engine's own reason. */
  readonly words: string;
  /**
   * The cause is `busy` if a retry may succeed, `misused` if the engine did not know the command's flags, and
   * `unsuited` if the command does not work on this kind of target.
   */
  readonly cause?: "busy" | "misused" | "unsuited";
  /** Whether a graph was written to, if the engine says. */
  readonly effects?: "none" | "possible";
}

const BUSY_EXIT = 75;
const USAGE_EXIT = 64;
/**
 * Up to 0.13 this exit code means wrong usage. In later releases it means that the command may have written.
 */
const DOUBTFUL_EXIT = 2;

/**
 * The engine's errors come with colour codes, a source location and a backtrace, even in a pipe. This removes
 * them.
 */
function plainWords(text: string): string {
  const [message = ""] = stripVTControlCharacters(text).split(
    /^\s*(?:Location:|Backtrace|━+ BACKTRACE|\s1: )/m,
  );
  return message
    .replace(TARGET_LINE, "")
    .replace(/^target write scope: .*$/m, "")
    .replace(/^[^]*?^Error:\s*(?:0: )?/m, "")
    .trim();
}

/** A `cluster` command gives its reasons as a list of diagnostics. Warnings count only where there is no error. */
export function diagnosticsIn(answer: unknown): string | undefined {
  const listed = fieldAt(answer, "diagnostics");
  const all: unknown[] = Array.isArray(listed) ? listed : [];
  const errors = all.filter((one) => textAt(one, "severity") === "error");
  const reasons = (errors.length > 0 ? errors : all).map((one) =>
    ["code", "path", "message"].flatMap((field) => textAt(one, field) ?? []).join(": "),
  );
  return reasons.join("; ") || undefined;
}

export function readFailure(
  exit: number | string,
  { stdout, stderr }: Streams,
  env: NodeJS.ProcessEnv,
): Failure {
  const answer = parseJson(stdout);
  const reason =
    textAt(answer, "error") ?? diagnosticsIn(answer) ?? (plainWords(stderr) || plainWords(stdout));
  const words = clip(redact(reason.replace(/\s+/g, " ").trim(), env[SERVER_TOKEN]), 500);
  const stated = textAt(answer, "disposition", "effects");
  if (exit === BUSY_EXIT) return { exit, words, cause: "busy", effects: "none" };
  if (exit === DOUBTFUL_EXIT && (stated !== undefined || targetIn(stderr)))
    return { exit, words, effects: "possible" };
  if (exit === USAGE_EXIT || exit === DOUBTFUL_EXIT) return { exit, words, cause: "misused" };
  return {
    exit,
    words,
    cause: textAt(answer, "code")?.startsWith("target_") ? "unsuited" : undefined,
    effects: stated === undefined ? undefined : stated === "none" ? "none" : "possible",
  };
}

/** Describes a failure, as in "(exit 1). It said: no such graph." */
export function describeFailure({ exit, words, cause }: Failure): string {
  const said = words ? `It said: ${words.replace(/(?<=[^.?!])$/, ".")}` : "It gave no reason.";
  const advice =
    cause === "busy"
      ? " The engine stayed busy. Try later, or raise --timeout to wait longer."
      : "";
  return `(exit ${exit}). ${said}${advice}`;
}

const LONGEST_PAUSE_SECONDS = 4;

/** The pauses, in seconds, between the tries of a command while the engine is busy. */
export function* pausesWithin(timeoutSeconds: number): Generator<number, undefined> {
  const deadline = Date.now() + timeoutSeconds * 1000;
  for (let pause = 0.25; Date.now() + pause * 1000 < deadline;) {
    yield pause;
    pause = Math.min(pause * 2, LONGEST_PAUSE_SECONDS);
  }
}
