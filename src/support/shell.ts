// Commands for a POSIX shell.
import { wordForJson } from "./placeholders.js";
import { fitting, printable, widthOf } from "./terminal.js";

export interface Command {
  /** The program and its arguments, without any quoting. */
  readonly words: readonly string[];
  /** The file to which the command's output is redirected. */
  readonly into?: string;
}

/** Something for the user to do, with the command that does it. */
export interface NextStep {
  readonly sentence: string;
  readonly command?: Command;
}

/** Quotes one word of a command, if a shell needs that. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Writes a path so that no command takes it for an option. */
export const operand = (path: string): string => (/^-./.test(path) ? `./${path}` : path);

const redirection = ({ into }: Command): string[] =>
  into === undefined ? [] : [`> ${shellWord(into)}`];

export const commandLine = (command: Command): string =>
  [...command.words.map(shellWord), ...redirection(command)].join(" ");

/** Programs that read the JSON look for the placeholders as upper-case words. */
export const commandForJson = (command: Command): string =>
  commandLine({ ...command, words: command.words.map(wordForJson) });

/** Splits a long word into pieces that the shell joins again across the end of a line. */
function pieces(word: string, width: number): string[] {
  const parts: string[] = [];
  let rest = word;
  do {
    const head = fitting(rest, width - "''".length);
    parts.push(shellWord(head));
    rest = rest.slice(head.length);
  } while (rest !== "");
  return parts;
}

/** Keeps each option together with its value, if the two fit in one line. */
function phrases(words: readonly string[], width: number): string[][] {
  const joined: string[][] = [];
  for (const word of words) {
    const parts = pieces(printable(word), width);
    const [last = ""] = joined.at(-1) ?? [];
    const phrase = `${last} ${parts.join("")}`;
    if (/^--\S+$/.test(last) && !word.startsWith("--") && widthOf(phrase) <= width)
      joined.splice(-1, 1, [phrase]);
    else joined.push(parts);
  }
  return joined;
}

/** Printable lines of at most `width` columns, which can be pasted into a shell as they are. */
export function commandLines(command: Command, width: number, indent = ""): string[] {
  const room = width - " \\".length;
  const continued = `${indent}  `;
  const lines: string[] = [];
  let line = "";
  for (const [first = "", ...rest] of [
    ...phrases(command.words, room - continued.length),
    ...redirection(command).map((phrase) => [phrase]),
  ]) {
    const fits = widthOf(`${line} ${first}`) <= room;
    if (line !== "" && !fits) lines.push(`${line} \\`);
    line = line === "" ? indent + first : fits ? `${line} ${first}` : continued + first;
    for (const piece of rest) {
      lines.push(`${line}\\`);
      line = piece;
    }
  }
  return [...lines, line];
}

/** Returns an option with its value, or no words if the value is missing. */
export const flag = (name: string, value: string | undefined): string[] =>
  value === undefined ? [] : [name, value];
