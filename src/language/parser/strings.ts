const ESCAPES: Record<string, string> = { '"': '"', "\\": "\\", n: "\n", r: "\r", t: "\t" };
const ESCAPE = /\\([^])/g;

/** The value of a string literal. An unknown escape keeps its backslash, as `"\d"` intends. */
export function stringValue(literal: string): string {
  return literal
    .slice(1, -1)
    .replaceAll("\r\n", "\n")
    .replace(ESCAPE, (escape, character: string) => ESCAPES[character] ?? escape);
}

/** The literal with the backslash of each unknown escape doubled. */
export function withKnownEscapes(literal: string): string {
  return literal.replace(ESCAPE, (escape, character: string) =>
    character in ESCAPES ? escape : `\\${escape}`,
  );
}

const SPELLINGS = new Map(Object.entries(ESCAPES).map(([letter, value]) => [value, `\\${letter}`]));

export function stringLiteral(value: string): string {
  return `"${value.replace(/["\\\n\r\t]/g, (character) => SPELLINGS.get(character) ?? character)}"`;
}
