import moo from "moo";
import { STRING, type Token } from "../tokens.js";

export interface Tokens {
  /** The tokens that the grammar reads. */
  readonly tokens: Token[];
  /** Comments and spaces that are skipped here but that the engine cannot read. */
  readonly foreignTrivia: Token[];
}

const trivia: moo.Rules = {
  space: { match: /[ \t\r\n]+/, lineBreaks: true },
  comment: [{ match: /\/\/[^\n]*/ }, { match: /\/\*[^]*?\*\//, lineBreaks: true }],
  unclosedComment: { match: /\/\*[^]*/, lineBreaks: true },
  hashComment: /#[^\n]*/,
  oddSpace: /[\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]+/,
};

// The engine needs no space after a keyword or a type: `nodeItem {` declares Item.
const gluedKeyword = [
  /(?:String|Bool|Blob|DateTime|Date|[IUF](?:32|64))(?=[a-z_]\w*\s*:)(?<=:\s*\w+)/,
  /(?:node|interface)(?=[A-Z]\w*\s*(?:[{@]|implements))/,
  /edge(?=[A-Z]\w*\s*:\s*\w+\s*->)/,
  /implements(?=[A-Z]\w*\s*(?:\{|,\s*[A-Z]))/,
];

const lexer = moo.states({
  main: {
    // moo finds single characters without a regular expression, if their rules come first.
    punctuation: ["{", "}", "(", ")", "[", "]", ":", ",", "?", "=", "*"],
    blank: " ",
    word: [...gluedKeyword, /[A-Za-z_]\w*/].map((match) => ({ match })),
    ...trivia,
    constraintName: /@[ \t]*(?:key|unique|index|range|check)\b/,
    annotationName: /@[ \t]*[A-Za-z_]\w*/,
    number: /-?\d+(?:_\d+){0,99}(?:\.\d+(?:_\d+){0,99})?/,
    string: { match: STRING, lineBreaks: true },
    unclosedString: { match: /"[^]*/, lineBreaks: true },
    operator: ["->", ".."],
    stray: moo.error,
  },
  // Enum values such as `2fa` and `10-20` would be several tokens anywhere else.
  enumValues: {
    enumValue: /[\w-]+/,
    ...trivia,
    punctuation: [{ match: "," }, { match: ")", next: "main" }],
    stray: moo.error,
  },
});

/**
 * Never throws: the first unreadable character and all after it become one `stray` token. Stops
 * once there are more than `most` tokens.
 */
export function tokenize(text: string, most = Infinity): Tokens {
  const tokens: Token[] = [];
  const foreignTrivia: Token[] = [];
  lexer.reset(text);
  for (let next = lexer.next(); next; next = lexer.next()) {
    if (tokens.length + foreignTrivia.length > most) break;
    const token = next as Token;
    if (token.type === "blank" || token.type === "space" || token.type === "comment") continue;
    if (token.type === "hashComment" || token.type === "oddSpace") {
      foreignTrivia.push(token);
      continue;
    }
    if (token.text === "(" && tokens.at(-1)?.text === "enum") lexer.setState("enumValues");
    tokens.push(token);
  }
  return { tokens, foreignTrivia };
}
