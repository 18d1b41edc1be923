// Decodes and encodes text files. A byte-order mark stays in the text, so that it can be written back.
import { isUtf8 } from "node:buffer";
import { InputError, type Encoding, type Source } from "../../support/index.js";

// Where Windows-1252 differs from Latin-1: 0x80 to 0x9f. Node 20's TextDecoder treats them alike.
const WINDOWS_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Detects UTF-16 by its byte-order mark, or by the zero bytes of its first ASCII characters. */
export function sniffUtf16([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  return (a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d) ? "utf-16be" : undefined;
}

/**
 * Text looks binary if over a tenth of it is control bytes. If it is not valid UTF-8, one control byte is
 * enough.
 */
export function looksBinary(text: string, isValid: boolean): boolean {
  const start = text.slice(0, 8192);
  // eslint-disable-next-line no-control-regex
  const controls = start.match(/[\x00-\x08\x0e-\x1a\x1c-\x1f]/g)?.length ?? 0;
  return controls > (isValid ? start.length / 10 : 0);
}

function decodeAs(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-8") return bytes.toString("utf8");
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") return Buffer.from(bytes).swap16().toString("utf16le");
  return bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_HIGH.charAt(byte.charCodeAt(0) - 0x80));
}

/**
 * Detects UTF-8 with some stray bytes. Windows-1252 text can hold a valid UTF-8 sequence by chance, but such
 * sequences are rare among its non-ASCII bytes.
 */
function isMixed(bytes: Buffer): boolean {
  const text = bytes.toString("latin1");
  const stray = text.replace(UTF8_SEQUENCE, "").match(/[\x80-\xff]/g)?.length ?? 0;
  return (text.match(UTF8_SEQUENCE)?.length ?? 0) * 10 >= stray;
}

export function decode(name: string, bytes: Buffer): Source {
  const encoding = sniffUtf16(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  const isCutOff = encoding.startsWith("utf-16") && bytes.length % 2 === 1;
  const text = isCutOff ? "" : decodeAs(bytes, encoding);
  if (isCutOff || looksBinary(text, encoding === "utf-8"))
    throw new InputError(`Cannot read ${name}: it is a binary file, not text.`);
  if (encoding === "windows-1252" && isMixed(bytes)) {
    const line = bytes.toString("utf8").split("\ufffd", 1).join("").split("\n").length;
    throw new InputError(
      `Cannot read ${name}: it is UTF-8, but line ${line} is in another encoding. Save it all as UTF-8.`,
    );
  }
  return { name, text, encoding };
}

/** The inverse of `decode`, for text that was decoded and then had ASCII added. */
export function encode({ text, encoding = "utf-8" }: Source): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  return Buffer.from(
    text.replace(/[\u0100-\uffff]/g, (character) =>
      String.fromCharCode(0x80 + WINDOWS_HIGH.indexOf(character)),
    ),
    "latin1",
  );
}
