// Suggests the file or folder that a mistyped path was meant to be.
import { basename, dirname, parse } from "node:path";
import { nearest, quote, unlessBadInput, type InputError } from "../../support/index.js";
import { hasPath, WORKING_TREE } from "./tree.js";

const MOST_EDITS = 2;

/** Corrects each part of the path in turn, from its first folder on. */
function nearPath(path: string): string | undefined {
  const written = dirname(path);
  if (written === path || hasPath(WORKING_TREE, path)) return path;
  const folder = nearPath(written);
  if (folder === undefined) return undefined;
  const name = basename(path);
  const names = WORKING_TREE.list(folder) ?? [];
  // In a very short name, two edits lead to an unrelated name.
  const limit = Math.min(MOST_EDITS, Math.floor(parse(name).name.length / 3));
  const near = nearest(name, names, limit) ?? names.find((one) => parse(one).name === name);
  return near && (folder === "." && !path.startsWith("./") ? near : `${folder}/${near}`);
}

/** Returns a sentence to append to an error, or an empty text if no similar path exists. */
export function didYouMeanPath(path: string): string {
  const near = unlessBadInput(() => nearPath(path));
  return near === undefined || near === path ? "" : ` Did you mean ${quote(near)}?`;
}

/** Gives an error's message, with a suggestion if the error is about a missing file. */
export const withNearPath = (error: InputError): string =>
  error.message + (error.missingPath === undefined ? "" : didYouMeanPath(error.missingPath));
