#!/usr/bin/env node
// Starts the program. Compiling it takes longer than a usual plan, so compiled code is kept.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import module from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";
import { isDebugging } from "./debug.js";

const program = join(__dirname, "program.js");
/** The build writes this cache, which only the same version of V8 can use. */
const cache = join(__dirname, `program-${process.arch}-${process.versions.v8}.cache`);

function runScript(cachedData?: Buffer): Script {
  const script = new Script(
    `(function (require, __dirname) {${readFileSync(program, "utf8")}\n})`,
    { filename: program, cachedData },
  );
  (script.runInThisContext() as (...parts: unknown[]) => void)(require, __dirname);
  return script;
}

if (process.env.OMNIGRAPH_PLANNER_WRITE_CACHE) {
  const script = runScript();
  process.on("exit", () => writeFileSync(cache, script.createCachedData()));
} else if (existsSync(cache) && !isDebugging()) {
  runScript(readFileSync(cache));
} else {
  // From Node 22, Node keeps such a cache itself.
  const { enableCompileCache } = module as { enableCompileCache?: () => unknown };
  if (isDebugging()) process.setSourceMapsEnabled(true);
  else enableCompileCache?.();
  void import("./main.js");
}
