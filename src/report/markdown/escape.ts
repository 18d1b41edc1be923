// Text from a schema must stay text. Forges leave code alone: they find no mention, reference,
// link or quick action there. So whatever is not plain prose is set as code.
import { clip, printable } from "../../support/index.js";

const entities = (text: string): string =>
  text.replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Inline code that is safe in a table, where a pipe ends the cell even between backticks. */
export function code(text: string): string {
  const line = printable(clip(text, 400));
  return /[`|<]|^\s|\s$|^$/.test(line) ? `<code>${entities(line)}</code>` : `\`${line}\``;
}

// A placeholder, an annotation with its arguments, an enum, a quoted phrase, a type in brackets, or any other word.
const TOKEN =
  /<[a-z ]+>[,.:]?(?!\S)|@\w+\((?:"(?:\\.|[^"\\])*"|[^)"])*\)[,.:]?(?!\S)|enum\([^()]*\)\??[,.]?(?!\S)|"[^"]*"[,.:?]?(?!\S)|\((?:[^()]|\([^()]*\))*\)[,.]?(?!\S)|\S+/g;
const PROSE = /^\(?(?:(?!GH-)\p{L}[\p{L}\p{M}]*(?:[-']\p{L}+)*|\d{1,3}(?:[,.]\d+)*)\)?[,.:;?]?$/u;

function escapeToken(token: string): string {
  if (PROSE.test(token)) return token;
  const [, core = token, end = ""] = /^(.+?)([,.:?]?)$/.exec(token) ?? [];
  const inner = /^"(.+)"$/.exec(core)?.[1];
  return (
    (core.startsWith("(") && core.endsWith(")") && core.length > 2
      ? `(${code(core.slice(1, -1))})`
      : code(inner ?? core)) + end
  );
}

/** Escapes any text as one line of Markdown. */
export const prose = (text: string): string =>
  printable(clip(text, 600)).trim().replace(TOKEN, escapeToken);

/** Some renderers cap a fence's length, so a run of backticks that long is cut short. */
export function fenced(language: string, lines: readonly string[], indent = ""): string {
  const text = lines
    .map((line) => indent + printable(line))
    .join("\n")
    .replace(/`{33,}/g, `${"`".repeat(32)}…`);
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = indent + "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
