// Reads a `@check` pattern in the dialect of Rust's regex crate.
import { readClass, readEscape, type Characters } from "./characters.js";
import { PatternProblem, skipIgnored, take, type Scanner } from "./scanner.js";

export type Part =
  /** Spelled as RE2 spells it. */
  | { readonly kind: "operator"; readonly text: string }
  | { readonly kind: "characters"; readonly characters: Characters }
  /** Valid in Rust, with no equal in RE2. */
  | { readonly kind: "foreign" };

export type PatternReading = { readonly parts: readonly Part[] } | { readonly problem: string };

type Flags = Pick<Scanner, "verbose" | "ascii">;

const operator = (text: string): Part => ({ kind: "operator", text });

function openGroup(scanner: Scanner, open: Flags[]): Part {
  if (take(scanner, /\?<?[=!]/y)) throw new PatternProblem("look-around is not supported");
  const outer = { verbose: scanner.verbose, ascii: scanner.ascii };
  if (take(scanner, /\?P?<[\p{L}_][\p{L}\p{N}_.[\]]*>|(?!\?)/uy)) {
    open.push(outer);
    return operator("(?:");
  }
  const [, on = "", off = "", end] =
    take(scanner, /\?(?!\))([imsxuUR]*)(?:-([imsxuUR]+))?([:)])/y) ?? [];
  if (end === undefined) throw new PatternProblem('a "(?" is followed by no known flag');
  if (end === ":") open.push(outer);
  scanner.verbose = on.includes("x") || (scanner.verbose && !off.includes("x"));
  scanner.ascii = off.includes("u") || (scanner.ascii && !on.includes("u"));
  if (on.includes("R")) return { kind: "foreign" };
  const flags = `${on}-${off}`.replace(/[xuR]/g, "").replace(/-$/, "");
  return operator(flags || end === ":" ? `(?${flags}${end}` : "");
}

function readRepetition(scanner: Scanner): string | undefined {
  const counts = take(scanner, /\{\s*(\d+)\s*(,\s*(\d*)\s*)?\}\??/y);
  if (counts?.[3] && Number(counts[1]) > Number(counts[3]))
    throw new PatternProblem(`${counts[0]} counts backwards`);
  return (counts ?? take(scanner, /[*+?]\??/y))?.[0].replace(/\s/g, "");
}

function readPart(scanner: Scanner, open: Flags[], previous: Part | undefined): Part {
  const repetition = readRepetition(scanner);
  if (repetition) {
    const hasOperand =
      previous && !(previous.kind === "operator" && /^(\(|\||$)/.test(previous.text));
    if (!hasOperand) throw new PatternProblem(`"${repetition}" has nothing to repeat`);
    return operator(repetition);
  }
  if (take(scanner, /\\(?:b\{(?:start|end)(?:-half)?\}|[<>])/y)) return { kind: "foreign" };
  const token = take(scanner, /\\[AzbB]|[^]/uy)?.[0] ?? "";
  if (token === "(") return openGroup(scanner, open);
  if (token === "{")
    throw new PatternProblem('a "{" starts no count; write "\\{" for the character');
  if (token === "[") return { kind: "characters", characters: readClass(scanner) };
  if (token === "\\") return { kind: "characters", characters: readEscape(scanner) };
  if (token === ")") {
    const outer = open.pop();
    if (!outer) throw new PatternProblem('a ")" closes no group');
    Object.assign(scanner, outer);
  }
  return /^[\\)|^$.]/.test(token)
    ? operator(token)
    : { kind: "characters", characters: token.codePointAt(0) ?? 0 };
}

export function readPattern(text: string): PatternReading {
  const scanner: Scanner = { text, at: 0, verbose: false, ascii: false };
  const [parts, open]: [Part[], Flags[]] = [[], []];
  try {
    while (scanner.at < text.length) {
      parts.push(readPart(scanner, open, parts.at(-1)));
      skipIgnored(scanner);
    }
  } catch (thrown) {
    if (thrown instanceof PatternProblem) return { problem: thrown.message };
    throw thrown;
  }
  return open.length > 0 ? { problem: 'a "(" is never closed' } : { parts };
}
