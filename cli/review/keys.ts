import type { Key as InkKey } from "ink";

/** A typed character, or the name of another key. Only names are longer than one code point. */
export type Key = string;

const NAMED: readonly [keyof InkKey, Key][] = [
  ["upArrow", "up"],
  ["downArrow", "down"],
  ["leftArrow", "left"],
  ["rightArrow", "right"],
  ["pageUp", "pageup"],
  ["pageDown", "pagedown"],
  ["home", "home"],
  ["end", "end"],
  ["return", "enter"],
  ["escape", "escape"],
  ["backspace", "backspace"],
  // What most terminals send for backspace, Ink calls delete.
  ["delete", "backspace"],
];

function keyOf(character: string): Key {
  if (character === "\r" || character === "\n") return "enter";
  if (character === "\x7f" || character === "\b") return "backspace";
  return character < " " ? `ctrl-${String.fromCharCode(character.charCodeAt(0) + 96)}` : character;
}

/** Fast typing and pasting arrive as one piece of input with many keys in it. */
export function keysOf(input: string, flags: InkKey, bytes = ""): Key[] {
  if (flags.delete && bytes === "\x1b[3~") return ["delete"];
  if (flags.ctrl || flags.meta) {
    if (flags.leftArrow || (flags.meta && input === "b")) return ["word-left"];
    if (flags.rightArrow || (flags.meta && input === "f")) return ["word-right"];
  }
  const named = NAMED.find(([flag]) => flags[flag]);
  if (named) return [named[1]];
  return flags.ctrl ? [`ctrl-${input}`] : Array.from(input, keyOf);
}

export function typed(text: string, key: Key): string {
  if (key === "backspace") return text.replace(/.$/u, "");
  if (key === "ctrl-u") return "";
  if (key === "ctrl-w") return text.trimEnd().slice(0, text.trimEnd().lastIndexOf(" ") + 1);
  return /^\P{Cc}$/u.test(key) ? text + key : text;
}

/** Returns the new position, from 0 to `last`, after a movement key. Any other key gives undefined. */
export function moved(
  position: number,
  key: Key,
  last: number,
  pageSize: number,
): number | undefined {
  const steps: Partial<Record<Key, number>> = {
    j: 1,
    down: 1,
    k: -1,
    up: -1,
    pagedown: pageSize,
    " ": pageSize,
    "ctrl-d": pageSize,
    pageup: -pageSize,
    "ctrl-u": -pageSize,
    G: Infinity,
    end: Infinity,
    g: -Infinity,
    home: -Infinity,
  };
  const step = steps[key];
  return step === undefined ? undefined : Math.max(0, Math.min(last, position + step));
}
