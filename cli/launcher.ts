#!/usr/bin/env node
// Starts the bundled program from the bytecode that the build saved, since compiling it would take
// longer than planning most schemas. Under another Node, the program is compiled as usual.
import { existsSync, readFileSync } from "node:fs";
import { compileProgram, bytecodePath } from "./bytecode.js";

const saved = bytecodePath(__dirname);
compileProgram(__dirname, existsSync(saved) ? readFileSync(saved) : undefined).start(require);
