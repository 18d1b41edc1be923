import { Console } from "node:console";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Transform, Transforms } from "../../data/index.js";
import { clip, InputError, messageOf } from "../../support/index.js";
import { readBytes } from "./read.js";

/**
 * Fails when nothing is left that could settle the promise. Otherwise Node would exit as if the work were
 * done.
 */
export async function unlessStuck<T>(work: Promise<T>, fault: () => Error): Promise<T> {
  let giveUp = (): void => undefined;
  const stuck = new Promise<never>((_, reject) => (giveUp = () => reject(fault())));
  process.once("beforeExit", giveUp);
  try {
    return await Promise.race([work, stuck]);
  } finally {
    process.off("beforeExit", giveUp);
  }
}

/** A timer that the module leaves open would let a promise that never settles wait for ever. */
function withinSeconds(transform: Transform, seconds: number): Transform {
  return (row, original) => {
    const result = transform(row, original);
    if (!(result instanceof Promise)) return result;
    return new Promise((resolve, reject) => {
      const fault = (): void =>
        reject(
          new Error(`it did not finish within ${seconds} s. Raise --timeout if it needs longer`),
        );
      const timer = setTimeout(fault, seconds * 1000).unref();
      void result.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  };
}

/** Runs the user's module, and gives its exports. */
export async function loadTransform(path: string, timeoutSeconds?: number): Promise<Transforms> {
  // For a missing file or a folder, this gives a plainer message than the import would.
  readBytes(path);
  // Standard output is for the result, which may be JSON.
  globalThis.console = new Console(process.stderr);
  const loaded = (await unlessStuck(
    (await import("./import-module.js")).importModule(pathToFileURL(resolve(path)).href),
    () => new Error("it awaits a promise that never settles."),
  ).catch((thrown: unknown) => {
    throw new InputError(`Cannot load ${path}: ${clip(messageOf(thrown), 300)}`);
  })) as { readonly default?: unknown; readonly dropped?: unknown };
  const bounded = (exported: unknown): Transform | undefined => {
    if (typeof exported !== "function") return undefined;
    return timeoutSeconds === undefined
      ? (exported as Transform)
      : withinSeconds(exported as Transform, timeoutSeconds);
  };
  const transforms = { transform: bounded(loaded.default), dropped: bounded(loaded.dropped) };
  if (!transforms.transform && (loaded.default !== undefined || !transforms.dropped))
    throw new InputError(
      `${path} must export a function as its default: export default (row) => row;`,
    );
  return transforms;
}
