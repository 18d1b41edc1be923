// Reads the parts of a Rust pattern that match one character, as JavaScript `v`-mode sets. Those
// know the same Unicode properties and set operations.
import { capitalized } from "../text/words.js";
import { PatternProblem, skipIgnored, take, type Scanner } from "./scanner.js";

/** A code point, or the source of a set. */
export type Characters = number | string;

const PERL: Record<string, [unicode: string, ascii: string]> = {
  d: ["\\p{Nd}", "0-9"],
  w: ["\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}", "\\w"],
  s: ["\\p{White_Space}", "\\t-\\r "],
};

const POSIX = new Map(
  Object.entries({
    alnum: "0-9A-Za-z",
    alpha: "A-Za-z",
    ascii: "\\x00-\\x7f",
    blank: "\\t ",
    cntrl: "\\x00-\\x1f\\x7f",
    digit: "0-9",
    graph: "\\x21-\\x7e",
    lower: "a-z",
    print: "\\x20-\\x7e",
    punct: "\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e",
    space: "\\t-\\r ",
    upper: "A-Z",
    word: "\\w",
    xdigit: "0-9A-Fa-f",
  }),
);

const CONTROLS: Record<string, number> = { a: 7, f: 12, t: 9, n: 10, r: 13, v: 11 };
const MAX_NESTING = 250;

const set = (negated: unknown, inner: string): string => `[${negated ? "^" : ""}${inner}]`;
const sourceOf = (item: Characters): string =>
  typeof item === "string" ? item : `\\u{${item.toString(16)}}`;

function isKnownProperty(name: string): boolean {
  try {
    return new RegExp(`\\p{${name}}`, "u").unicode;
  } catch {
    return false;
  }
}

/** Rust matches property names loosely, and takes a script's name alone. */
function unicodeProperty(written: string): string {
  const [key, value = key ?? ""] = written.split(/[=:]/);
  const tidy = value
    .trim()
    .toLowerCase()
    .split(/[ _-]+/)
    .map(capitalized)
    .join("_");
  const scope = /^\s*(scx|script_?extensions)\s*$/i.test(key ?? "")
    ? "Script_Extensions"
    : "Script";
  const name = [value, tidy, value.toUpperCase(), `${scope}=${tidy}`].find(
    (guess) => /^[\w=]+$/.test(guess) && isKnownProperty(guess),
  );
  if (name === undefined) throw new PatternProblem(`\\p{${written}} is not a Unicode class`);
  return `\\p{${name}}`;
}

/** Reads what follows a backslash. */
export function readEscape(scanner: Scanner): Characters {
  const hex = take(
    scanner,
    /[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})/y,
  );
  if (hex) {
    const point = parseInt(hex.slice(1).join(""), 16);
    if (point > 0x10ffff) throw new PatternProblem(`\\${hex[0]} is not a character`);
    return point;
  }
  const property = take(scanner, /([pP])(?:\{([^}]*)\}|(\w))/y);
  if (property) return set(property[1] === "P", unicodeProperty(property[2] ?? property[3] ?? ""));
  const letter = take(scanner, /[^]/uy)?.[0];
  if (letter === undefined) throw new PatternProblem("it ends in a backslash");
  const perl = PERL[letter.toLowerCase()];
  if (perl) return set(letter < "a", perl[scanner.ascii ? 1 : 0]);
  if (/[\dk]/.test(letter)) throw new PatternProblem("back-references are not supported");
  const point =
    CONTROLS[letter] ?? (/[^\0-\x7f]|[A-Za-z]/.test(letter) ? undefined : letter.charCodeAt(0));
  if (point === undefined) throw new PatternProblem(`\\${letter} is not an escape`);
  return point;
}

function readItem(scanner: Scanner, depth: number): Characters {
  const start = scanner.at;
  const posix = take(scanner, /\[:(\^?)([a-z]+):\]/y);
  const named = POSIX.get(posix?.[2] ?? "");
  if (named) return set(posix?.[1], named);
  scanner.at = start;
  const character = take(scanner, /[^]/uy)?.[0];
  if (character === undefined) throw new PatternProblem('a "[" is never closed');
  if (character === "[") return readClass(scanner, depth + 1);
  return character === "\\" ? readEscape(scanner) : (character.codePointAt(0) ?? 0);
}

function readRange(scanner: Scanner, depth: number): string {
  const low = readItem(scanner, depth);
  if (!take(scanner, /-(?![\]-])/y)) return sourceOf(low);
  const high = readItem(scanner, depth);
  if (typeof low === "string" || typeof high === "string" || low > high)
    throw new PatternProblem("a class has an invalid range");
  return `${sourceOf(low)}-${sourceOf(high)}`;
}

function combine(left: string, operator: string, right: string): string {
  if (operator !== "~~") return `[${left}]${operator}[${right}]`;
  if (left.length > 10_000) throw new PatternProblem("a class is too complex");
  return `[[${left}]--[${right}]][[${right}]--[${left}]]`;
}

/** Reads what follows a `[`. */
export function readClass(scanner: Scanner, depth = 0): string {
  if (depth > MAX_NESTING) throw new PatternProblem("its classes nest too deeply");
  const negated = take(scanner, /\^/y);
  let [left, operator, union] = ["", "", readRange(scanner, depth)];
  for (;;) {
    skipIgnored(scanner);
    const boundary = take(scanner, /\]|&&|--|~~/y)?.[0];
    if (boundary === undefined) {
      union += readRange(scanner, depth);
      continue;
    }
    left = operator ? combine(left, operator, union) : union;
    if (boundary === "]") return set(negated, left);
    [operator, union] = [boundary, ""];
  }
}
