// `require` is the only way to load a module both lazily and synchronously. This module is loaded lazily
// because compiling its WebAssembly takes longer than planning most schemas.
import type * as rregex from "rregex";

// eslint-disable-next-line @typescript-eslint/no-require-imports
export = (): typeof rregex => require("rregex") as typeof rregex;
