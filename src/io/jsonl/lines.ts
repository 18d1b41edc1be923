import { isAscii, isUtf8 } from "node:buffer";
import { RowError } from "../../data/index.js";
import { codeOf, MAX_DATA_LINE_BYTES, megabytes } from "../../support/index.js";
import { looksBinary } from "../files/encoding.js";

const NEWLINE = 0x0a;

function decodeLines(bytes: Buffer, first: number, start: number): string[] {
  if (first === start && looksBinary(bytes.toString("latin1", 0, 8192), isUtf8(bytes)))
    throw new RowError(first, "this is a binary file, not an export");
  if (isAscii(bytes)) return bytes.toString("latin1").split("\n");
  if (isUtf8(bytes)) return bytes.toString().split("\n");
  const index = bytes
    .toString("latin1")
    .split("\n")
    .findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
  throw new RowError(first + index, "the line is cut off, or is not UTF-8");
}

function streamFault(thrown: unknown, line: number): unknown {
  const code = codeOf(thrown) ?? "";
  if (code.startsWith("Z_")) return new RowError(line, "the gzip data is cut off or damaged");
  return code === "ERR_ENCODING_INVALID_ENCODED_DATA"
    ? new RowError(line, "the UTF-16 text is cut off or damaged")
    : thrown;
}

/**
 * Yields lines in batches, since awaiting each line would take longer than parsing it. `start` is the number
 * of the first line.
 */
export async function* lineBatches(
  chunks: AsyncIterable<Buffer>,
  start = 1,
): AsyncIterable<string[]> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  let first = start;
  try {
    for await (const chunk of chunks) {
      const end = chunk.lastIndexOf(NEWLINE);
      if (pendingBytes + (end < 0 ? chunk.length : chunk.indexOf(NEWLINE)) > MAX_DATA_LINE_BYTES) {
        throw new RowError(
          first,
          `the line is longer than the limit of ${megabytes(MAX_DATA_LINE_BYTES)}`,
        );
      }
      if (end >= 0) {
        const lines = decodeLines(
          Buffer.concat([...pending, chunk.subarray(0, end)]),
          first,
          start,
        );
        yield lines;
        [pending, pendingBytes, first] = [[], 0, first + lines.length];
      }
      pending.push(chunk.subarray(end + 1));
      pendingBytes += chunk.length - end - 1;
    }
  } catch (thrown) {
    throw streamFault(thrown, first);
  }
  if (pendingBytes > 0) yield decodeLines(Buffer.concat(pending), first, start);
}
