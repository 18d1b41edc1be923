// Runs a `@check` pattern on RE2, whose time is linear in the text whatever the pattern.
import { RE2JS, RE2JSException } from "re2js";
import type { Characters } from "./characters.js";
import { readPattern, type Part } from "./syntax.js";

/** Nothing where RE2 cannot answer as the engine would. */
export type Matcher = (text: string) => boolean | undefined;

const PLANES: readonly [first: number, last: number][] = [
  [0, 0xd7ff],
  [0xe000, 0xffff],
  [0x10000, 0x10ffff],
];

let alphabet: string[] | undefined;

function planeText([first, last]: readonly [number, number]): string {
  const parts: string[] = [];
  for (let start = first; start <= last; start += 4096) {
    parts.push(
      String.fromCodePoint(
        ...Array.from({ length: Math.min(4096, last - start + 1) }, (_, index) => start + index),
      ),
    );
  }
  return parts.join("");
}

const point = (code = 0): string => `\\x{${code.toString(16)}}`;
const knownSets = new Map<string, string>();

/** RE2 lacks most Unicode properties and all set operations, so a set is spelled out as ranges. */
function rangesOf(source: string): string {
  let ranges = knownSets.get(source);
  if (ranges === undefined) {
    alphabet ??= PLANES.map(planeText);
    const runs = alphabet.flatMap((text) => text.match(new RegExp(`${source}+`, "gv")) ?? []);
    ranges = runs
      .map(
        (run) =>
          `${point(run.codePointAt(0))}-${point(Array.from(run.slice(-2)).at(-1)?.codePointAt(0))}`,
      )
      .join("");
    knownSets.set(source, ranges);
  }
  return ranges;
}

function charactersSource(characters: Characters): string {
  if (typeof characters === "number") return point(characters);
  // RE2 negates the set itself, after it has folded case.
  const isNegated = characters.startsWith("[^");
  const ranges = rangesOf(isNegated ? `[${characters.slice(2)}` : characters);
  return ranges === ""
    ? `[${isNegated ? "" : "^"}\\x{0}-\\x{10ffff}]`
    : `[${isNegated ? "^" : ""}${ranges}]`;
}

const partSource = (part: Part): string =>
  part.kind === "characters"
    ? charactersSource(part.characters)
    : part.kind === "operator"
      ? part.text
      : "";

/** Rust folds the case of each operand of a set, and RE2 would fold only the result. */
const foldsSetOperation = (parts: readonly Part[]): boolean =>
  parts.some((part) => part.kind === "operator" && /^\(\?\w*i/.test(part.text)) &&
  parts.some((part) => part.kind === "characters" && /.\[\^|&&|--/.test(String(part.characters)));

export function compilePattern(pattern: string): Matcher {
  const reading = readPattern(pattern);
  const unknown: Matcher = () => undefined;
  if ("problem" in reading || reading.parts.some(({ kind }) => kind === "foreign")) return unknown;
  if (foldsSetOperation(reading.parts)) return unknown;
  try {
    const expression = RE2JS.compile(reading.parts.map(partSource).join(""));
    // RE2's word boundary knows only ASCII words.
    const hasBoundary = reading.parts.some(
      (part) => part.kind === "operator" && /^\\[bB]$/.test(part.text),
    );
    return (text) => (hasBoundary && /[^\0-\x7f]/.test(text) ? undefined : expression.test(text));
  } catch (thrown) {
    if (thrown instanceof RE2JSException || thrown instanceof SyntaxError) return unknown;
    throw thrown;
  }
}
