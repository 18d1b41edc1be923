import { STRING } from "../../../../grammar/tokens.js";
import { blanksBefore, checkLimit } from "../../../support/index.js";

export interface Piece {
  readonly text: string;
  readonly offset: number;
}

// Inside a declaration a keyword is only ever a name, and punctuation follows it. So a keyword
// followed by a word starts a declaration, even after an unclosed brace.
const SKIPPED = [
  STRING.source,
  '"[^]*',
  "\\/\\/[^\\n]*",
  "#[^\\n]*",
  "\\/\\*[^]*?(?:\\*\\/|$)",
  "@[ \\t]+\\w+",
];
const DECLARATION = "(?<![\\w@-])(node|edge|interface|enum)(?=[ \\t\\u00a0]+\\w)";
const LANDMARK = new RegExp([...SKIPPED, DECLARATION].join("|"), "g");

/**
 * Cuts a file before each declaration. nearley is faster and far smaller on short pieces, and a
 * syntax error in one piece leaves the others readable.
 */
export function splitDeclarations(text: string): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (const match of text.matchAll(LANDMARK)) {
    if (match[1] === undefined) continue;
    const start = blanksBefore(text, match.index);
    if (start > offset) pieces.push({ text: text.slice(offset, start), offset });
    checkLimit("declarations", pieces.length + 1, start);
    offset = start;
  }
  if (offset < text.length) pieces.push({ text: text.slice(offset), offset });
  return pieces;
}
