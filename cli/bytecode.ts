import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

export interface Program {
  readonly script: Script;
  start(load: NodeJS.Require): void;
}

/** V8 checks only its own version, which builds of Node with other bytecode can share. */
export const bytecodePath = (folder: string): string =>
  join(folder, `program-${process.version}-${process.platform}-${process.arch}.bytecode`);

/** The bundle is one function that takes `require`. */
export function compileProgram(folder: string, cachedData?: Buffer): Program {
  const filename = join(folder, "program.js");
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  return {
    script,
    start: (load) => (script.runInThisContext() as (load: NodeJS.Require) => void)(load),
  };
}
