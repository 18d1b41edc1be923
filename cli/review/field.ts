// A line of text that is being typed, with the usual editing keys.
import { typed, type Key } from "./keys.js";

export interface Field {
  /** What stands before the cursor, and what after. */
  readonly text: string;
  readonly rest: string;
}

export const EMPTY_FIELD: Field = { text: "", rest: "" };

export function editField({ text, rest }: Field, key: Key): Field {
  const back = (pattern: RegExp): Field => ({
    text: text.replace(pattern, ""),
    rest: (pattern.exec(text)?.[0] ?? "") + rest,
  });
  const forward = (pattern: RegExp): Field => ({
    text: text + (pattern.exec(rest)?.[0] ?? ""),
    rest: rest.replace(pattern, ""),
  });
  switch (key) {
    case "left":
    case "ctrl-b":
      return back(/.$/u);
    case "right":
    case "ctrl-f":
      return forward(/^./u);
    case "word-left":
      return back(/\S*\s*$/);
    case "word-right":
      return forward(/^\s*\S*/);
    case "home":
    case "ctrl-a":
      return back(/^.*/);
    case "end":
    case "ctrl-e":
      return forward(/^.*/);
    case "delete":
    case "ctrl-d":
      return { text, rest: rest.replace(/^./u, "") };
    case "ctrl-k":
      return { text, rest: "" };
    default:
      return { text: typed(text, key), rest };
  }
}
