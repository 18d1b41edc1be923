import moo from "moo";
import { STRING, type Token } from "../tokens.js";

/** In the releases that reserve these words, they cannot be a bare operand, an alias or a bare edge. */
export const RESERVED = new Set(["and", "or", "not", "is", "null", "in"]);

const lexer = moo.compile({
  // moo finds single characters without a regular expression, if their rules come first.
  punctuation: ["{", "}", "(", ")", "[", "]", ":", ",", "?", ".", "=", "*", "|", ";"],
  blank: " ",

  name: /[a-z_]\w*/,
  variable: /\$[a-z_]\w*/,
  typeName: /[A-Z]\w*/,
  space: { match: /[\t\r\n][ \t\r\n]*/, lineBreaks: true },
  comment: [{ match: /\/\/[^\n]*/ }, { match: /\/\*[^]*?\*\//, lineBreaks: true }],
  unclosedComment: { match: /\/\*[^]*/, lineBreaks: true },
  operator: ["<=", ">=", "!=", "<", ">"],
  field: /@[a-z_]\w*/,
  builtInType: /@[A-Z]\w*/,
  decimal: /\d+\.\d+/,
  integer: /\d+/,
  string: { match: STRING, lineBreaks: true },
  unclosedString: { match: /"[^]*/, lineBreaks: true },
  stray: moo.error,
});

/**
 * Never throws: the first unreadable character and all after it become one `stray` token. The last
 * token is always an `end`.
 */
export function tokenizeQueries(text: string, hasReservedWords: boolean): Token[] {
  const tokens: Token[] = [];
  lexer.reset(text);
  for (let token = lexer.next(); token; token = lexer.next()) {
    if (token.type === "blank" || token.type === "space" || token.type === "comment") continue;
    if (token.type === "name") {
      if (token.text === "true" || token.text === "false") token.type = "boolean";
      else if (hasReservedWords && RESERVED.has(token.text)) token.type = "reserved";
    }
    tokens.push(token as Token);
  }
  tokens.push({ type: "end", text: "", offset: text.trimEnd().length });
  return tokens;
}
