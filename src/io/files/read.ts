import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import {
  attempt,
  InputError,
  MAX_SCHEMA_BYTES,
  megabytes,
  type Source,
} from "../../support/index.js";
import { decode } from "./encoding.js";

export const STANDARD_INPUT = "standard input";

export const tooLarge = (name: string): InputError =>
  new InputError(
    `Cannot read ${name}: it is larger than the limit of ${megabytes(MAX_SCHEMA_BYTES)}.`,
  );

/** Reads in chunks, since a pipe or a device does not tell its size and may never end. */
function readBounded(descriptor: number, name: string): Buffer {
  const { size } = fstatSync(descriptor);
  const chunks: Buffer[] = [];
  for (let total = 0; Math.max(size, total) <= MAX_SCHEMA_BYTES;) {
    const chunk = Buffer.allocUnsafe(Math.max(size - total, 65_536));
    const length = readSync(descriptor, chunk);
    if (length === 0) return chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  throw tooLarge(name);
}

export function readBytes(path: string): Buffer {
  return attempt("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      return readBounded(descriptor, path);
    } finally {
      closeSync(descriptor);
    }
  });
}

export const readSource = (path: string): Source => decode(path, readBytes(path));

export async function collect(stream: AsyncIterable<Uint8Array>, name: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of stream) {
    total += chunk.length;
    if (total > MAX_SCHEMA_BYTES) throw tooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A command that failed upstream leaves an empty pipe, against which every change looks safe. */
function unlessBlank(source: Source): Source {
  if (source.text.trim() !== "") return source;
  throw new InputError(
    `${source.name === STANDARD_INPUT ? "Standard input" : source.name} is empty. Check the command that should have written it. If there is no earlier schema, pass an empty file or /dev/null.`,
  );
}

export const readStandardInput = async (): Promise<Source> =>
  unlessBlank(decode(STANDARD_INPUT, await collect(process.stdin, STANDARD_INPUT)));

/** Reads a file that may be a pipe. Only a regular file or the null device may be empty. */
export function readFileOrPipe(path: string): Source {
  const source = readSource(path);
  return ["/dev/null", "NUL"].includes(path) || statSync(path).isFile()
    ? source
    : unlessBlank(source);
}
