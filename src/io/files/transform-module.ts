import { Console } from "node:console";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Transform } from "../../data/index.js";
import { clip, InputError, messageOf } from "../../support/index.js";
import { readBytes } from "./read.js";

/** Runs the user's module, and gives its default export. */
export async function loadTransform(path: string): Promise<Transform> {
  // For a missing file or a folder, this gives a plainer message than the import would.
  readBytes(path);
  // Standard output is for the result, which may be JSON.
  globalThis.console = new Console(process.stderr);
  const loaded = (await import(pathToFileURL(resolve(path)).href).catch((thrown: unknown) => {
    throw new InputError(`Cannot load ${path}: ${clip(messageOf(thrown), 300)}`);
  })) as { readonly default?: unknown };
  if (typeof loaded.default !== "function")
    throw new InputError(
      `${path} must export a function as its default: export default (row) => row;`,
    );
  return loaded.default as Transform;
}
