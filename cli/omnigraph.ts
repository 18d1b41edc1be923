#!/usr/bin/env node
import { guardStreams } from "./output.js";
import { runProgram } from "./program.js";

guardStreams();
process.exitCode = await runProgram(process.argv.slice(2));
