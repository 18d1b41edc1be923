export class PatternProblem extends Error {}

/** A position in a pattern, and the flags that change how the rest of it is read. */
export interface Scanner {
  readonly text: string;
  at: number;
  /** `(?x)`: white space and `#` comments are skipped. */
  verbose: boolean;
  /** `(?-u)`: `\d`, `\w` and `\s` mean ASCII. */
  ascii: boolean;
}

/** Consumes a match of a sticky expression. */
export function take(scanner: Scanner, sticky: RegExp): RegExpExecArray | null {
  sticky.lastIndex = scanner.at;
  const match = sticky.exec(scanner.text);
  if (match) scanner.at += match[0].length;
  return match;
}

export function skipIgnored(scanner: Scanner): void {
  while (scanner.verbose && take(scanner, /\s+|#.*/y));
}
