// The JSON files that the planner stores, each with a format version.
import { dirname } from "node:path";
import { STRING } from "../../../grammar/tokens.js";
import {
  clip,
  fieldAt,
  InputError,
  parseJson,
  printableJson,
  type Source,
} from "../../support/index.js";
import { makeFolder, replaceFile } from "../files/atomic.js";

const TOKENS = new RegExp(String.raw`(${STRING.source})(\s*:)?|[{}]`, "g");

/**
 * Finds a duplicate key in valid JSON. `JSON.parse` would keep the last of two equal keys, and lose the
 * first.
 */
function duplicateKey(text: string): string | undefined {
  const open: Set<unknown>[] = [];
  for (const [token, literal = "", colon] of text.matchAll(TOKENS)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      if (open.at(-1)?.has(parseJson(literal))) return literal;
      open.at(-1)?.add(parseJson(literal));
    }
  }
  return undefined;
}

export const damaged = ({ name }: Source, fault: string, remedy: string): InputError =>
  new InputError(`${name} is damaged: ${fault}. ${remedy}`);

/** `remedy` says how to fix a damaged file. `oldest` is the first version that the caller can read. */
export function readDocument(
  source: Source,
  version: number,
  remedy: string,
  oldest = version,
): unknown {
  const document = parseJson(source.text.trim());
  if (document === undefined) {
    const isConflict = /^(<{7}|={7}|>{7})/m.test(source.text);
    throw damaged(source, isConflict ? "it holds a merge conflict" : "it is not JSON", remedy);
  }
  const key = duplicateKey(source.text);
  if (key)
    throw damaged(source, `the key ${clip(key, 60)} is there twice, as after a merge`, remedy);
  const found = fieldAt(document, "format_version");
  if (typeof found === "number" && found > version)
    throw new InputError(
      `${source.name} has format version ${found}, which needs a newer planner.`,
    );
  if (typeof found !== "number" || !Number.isInteger(found) || found < oldest)
    throw damaged(source, `expected "format_version": ${version}`, remedy);
  return document;
}

export function writeDocument(path: string, version: number, fields: object): void {
  makeFolder(dirname(path));
  replaceFile(path, `${printableJson({ format_version: version, ...fields })}\n`);
}
