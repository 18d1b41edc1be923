// Reads an export's bytes as UTF-8, whether the file is plain, gzipped or UTF-16.
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { sniffUtf16 } from "../files/encoding.js";

type Chunks = AsyncIterable<Buffer>;

/** V8 allocates separate memory pages for a string of over 128 KB, which is far slower. */
export const CHUNK_BYTES = 96 * 1024;

/** Returns at least the first four bytes, and a stream that still starts at the beginning. */
async function peek(chunks: Chunks): Promise<[head: Buffer, whole: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 4) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): Chunks {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}

// The callback can ignore an error, since the error also ends the stream that is being read.
const gunzipped = (chunks: Chunks): Chunks =>
  pipeline(Readable.from(chunks), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);

async function* transcoded(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding, { fatal: true });
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  decoder.decode();
}

async function* counted(chunks: Chunks, onBytes: (count: number) => void): Chunks {
  for await (const chunk of chunks) {
    onBytes(chunk.length);
    yield chunk;
  }
}

/**
 * The path `-` is standard input. `onBytes` gets the size of each chunk as stored, before any decompression.
 */
export async function* exportBytes(path: string, onBytes: (count: number) => void): Chunks {
  const stream =
    path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  let [head, chunks] = await peek(counted(stream, onBytes));
  if (head[0] === 0x1f && head[1] === 0x8b) [head, chunks] = await peek(gunzipped(chunks));
  const utf16 = sniffUtf16(head);
  yield* utf16 ? transcoded(chunks, utf16) : chunks;
}
