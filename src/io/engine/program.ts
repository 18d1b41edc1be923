// Finds the engine's own program, which has the same name as this one.
import { accessSync, closeSync, constants, openSync, readSync, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { InputError } from "../../support/index.js";

/** This program's first lines name its package, and so do the shims that package managers write. */
const OWN_MARK = "omnigraph-schema-planner";

/** The programs already started on the way to this process. A wrapper may have led back here. */
const TRIED = "OMNIGRAPH_PLANNER_TRIED";

export interface EngineProgram {
  readonly path: string;
  readonly env: NodeJS.ProcessEnv;
}

export const NO_ENGINE =
  "no Omnigraph engine was found. Put the engine's omnigraph program on PATH, or set OMNIGRAPH_BIN";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function firstBytes(path: string): string {
  const buffer = Buffer.alloc(2048);
  try {
    const descriptor = openSync(path, "r");
    readSync(descriptor, buffer);
    closeSync(descriptor);
  } catch {
    // A program that can be run but not read is not a script.
  }
  return buffer.toString("latin1");
}

function isThisProgram(path: string): boolean {
  const start = firstBytes(path);
  return start.includes(`// ${OWN_MARK}`) || start.includes(`${OWN_MARK}/dist/cli/`);
}

function onPath(name: string): string[] {
  const file = process.platform === "win32" && !name.endsWith(".exe") ? `${name}.exe` : name;
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder, file));
}

export function findEngine(): EngineProgram | undefined {
  const chosen = process.env.OMNIGRAPH_BIN;
  const tried = process.env[TRIED]?.split(delimiter) ?? [];
  const candidates = (
    chosen && chosen !== basename(chosen) ? [resolve(chosen)] : onPath(chosen || "omnigraph")
  ).filter(isExecutable);
  const path = candidates.find(
    (candidate) => !tried.includes(candidate) && !isThisProgram(candidate),
  );
  if (path !== undefined)
    return { path, env: { ...process.env, [TRIED]: [...tried, path].join(delimiter) } };
  if (!chosen) return undefined;
  const fault = candidates.length > 0 ? "this planner itself" : "not a program that can be run";
  throw new InputError(
    `OMNIGRAPH_BIN is ${chosen}, which is ${fault}. Set it to the path of the engine's omnigraph program.`,
  );
}
