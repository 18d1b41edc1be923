// Loads ES modules for the program, which as saved bytecode cannot call `import()` itself. The build
// keeps this file out of the bundle.
import type * as terminal from "./review/terminal.js";

export const importFile = (url: string): Promise<unknown> => import(url);

/** Ink awaits its layout engine as it loads, so it cannot be part of a CommonJS bundle. */
export const importTerminal = (): Promise<typeof terminal> => import("./review/terminal.js");
