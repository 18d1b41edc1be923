// `require` is the one way to load a module both late and synchronously. Compiling this one's
// WebAssembly takes longer than planning most schemas.
import type * as rregex from "rregex";

// eslint-disable-next-line @typescript-eslint/no-require-imports
export = (): typeof rregex => require("rregex") as typeof rregex;
