#!/usr/bin/env node
// Sets up what Node must know before it compiles the program.
import module from "node:module";
import { isDebugging } from "./debug.js";

// From Node 22, compiled code is kept between runs. Node checks it against the source.
const { enableCompileCache } = module as { enableCompileCache?: () => unknown };

if (isDebugging()) process.setSourceMapsEnabled(true);
else enableCompileCache?.();
void import("./main.js");
