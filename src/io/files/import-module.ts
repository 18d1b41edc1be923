// Code from a compile cache cannot import, so the build keeps this in a file of its own.
import { createRequire, register } from "node:module";

/**
 * These module hooks pass the `?copy=` query on to relative imports, so that those files are loaded afresh
 * too.
 */
const HOOKS = `export function resolve(specifier, context, next) {
  const [query = ""] = (specifier.startsWith(".") && /[?]copy=[0-9]+$/.exec(context.parentURL)) || [];
  return next(specifier + query, context);
}`;

let copies = 0;
let ownFiles: ReadonlySet<string> | undefined;

/** Each call runs the module anew, so that what it remembers of one graph's rows does not reach the next. */
export function importModule(url: string): Promise<unknown> {
  const { cache } = createRequire(url);
  if (!ownFiles) {
    ownFiles = new Set(Object.keys(cache));
    return import(url);
  }
  if (copies++ === 0) register(`data:text/javascript,${encodeURIComponent(HOOKS)}`);
  // CommonJS knows a module by its path alone.
  for (const path of Object.keys(cache))
    if (!ownFiles.has(path) && !path.includes("node_modules")) Reflect.deleteProperty(cache, path);
  return import(`${url}?copy=${copies}`);
}
