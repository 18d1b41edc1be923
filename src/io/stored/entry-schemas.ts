// The `schemas` line of a saved entry: a hash, a colon, and the schemas' texts as JSON in Brotli and Base64.
// The texts are nearly the same, so together they take about as much room as one.
import { createHash } from "node:crypto";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import type { EntrySchemas } from "../../plan/index.js";
import { MAX_SCHEMA_BYTES, parseJson } from "../../support/index.js";

const idOf = (json: string): string => createHash("sha256").update(json).digest("hex").slice(0, 8);

export function packSchemas({ before, after, earlier }: EntrySchemas<string>): string {
  const json = JSON.stringify([before, after, ...earlier]);
  return `${idOf(json)}:${brotliCompressSync(json).toString("base64")}`;
}

function unpacked(base64: string): string {
  try {
    const bytes = Buffer.from(base64, "base64");
    return brotliDecompressSync(bytes, { maxOutputLength: 4 * MAX_SCHEMA_BYTES }).toString();
  } catch {
    return "";
  }
}

/** Returns undefined if the line is damaged. */
export function unpackSchemas(
  line: string,
): (EntrySchemas<string> & { readonly id: string }) | undefined {
  const [id = "", base64 = ""] = line.split(":");
  const json = unpacked(base64);
  const texts = idOf(json) === id ? parseJson(json) : undefined;
  if (!Array.isArray(texts) || !texts.every((text) => typeof text === "string")) return undefined;
  const [before, after, ...earlier] = texts;
  return before === undefined || after === undefined ? undefined : { id, before, after, earlier };
}
