import { tokenize } from "../../../../grammar/schema/lexer.js";
import type { DeclarationSyntax } from "../../../../grammar/schema/tree.js";
import {
  checkLimit,
  lineEndOf,
  refused,
  reportFrom,
  SCHEMA_LIMITS,
  type Finding,
  type OnFinding,
  type Source,
} from "../../../support/index.js";
import { parseInRuns } from "./runs.js";
import { literalFindings, triviaFinding } from "./spellings.js";
import { splitDeclarations, type Piece } from "./split.js";
import { syntaxError } from "./syntax-error.js";
import { parseTokens } from "./whole.js";

interface ParsedPiece {
  readonly declarations: readonly DeclarationSyntax[];
  readonly findings: readonly Finding[];
  /** The name that a piece with a syntax error was about to declare. */
  readonly unreadName?: string;
}

/**
 * Parsed pieces, keyed by their text. Share one cache between schemas that have most declarations in
 * common.
 */
export type ParseCache = Map<string, ParsedPiece>;

export interface Declaration {
  readonly syntax: DeclarationSyntax;
  /** The text that the syntax tree's offsets refer to. */
  readonly piece: Piece;
}

export interface ParsedFile {
  readonly declarations: readonly Declaration[];
  /**
   * The types whose declarations have syntax errors. A reference to such a type is not reported as an
   * error.
   */
  readonly unreadNames: ReadonlySet<string>;
}

function parsePiece({ text, offset }: Piece): ParsedPiece {
  const { tokens, foreignTrivia } = tokenize(text, SCHEMA_LIMITS["tokens in one declaration"]);
  checkLimit("tokens in one declaration", tokens.length + foreignTrivia.length, offset);
  const declarations = parseInRuns(tokens);
  const result = declarations ? { readings: [declarations] } : parseTokens(tokens);
  const findings = foreignTrivia.map(triviaFinding);
  if ("readings" in result) {
    return {
      declarations: result.readings[0] ?? [],
      findings: findings.concat(literalFindings(tokens)),
    };
  }
  return {
    declarations: [],
    findings: [...findings, syntaxError(text, tokens, result)],
    unreadName: tokens[1]?.text,
  };
}

function checkEncoding({ encoding = "utf-8" }: Source, report: OnFinding): void {
  if (encoding === "utf-8") return;
  const message = `The engine refuses ${encoding.toUpperCase()} text. Save the file as plain UTF-8.`;
  // No edit is needed: a fixed file is always written as UTF-8.
  report(refused("encoding", { start: 0, end: 0 }, message, []));
}

function checkSize(text: string): void {
  checkLimit("characters", text.length, 0);
  if (text.length <= SCHEMA_LIMITS.lines) return;
  for (let lines = 1, at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1))
    checkLimit("lines", lines++, 0);
}

/** Throws a `LimitError` for a schema that is too large. */
export function parseFile(source: Source, report: OnFinding, cache: ParseCache): ParsedFile {
  checkEncoding(source, report);
  // Where CR alone ends the lines, a comment would otherwise swallow the rest of the file.
  const text = lineEndOf(source.text) === "\r" ? source.text.replaceAll("\r", "\n") : source.text;
  checkSize(text);
  const declarations: Declaration[] = [];
  const unreadNames = new Set<string>();
  for (const piece of splitDeclarations(text)) {
    let parsed = cache.get(piece.text);
    if (!parsed) cache.set(piece.text, (parsed = parsePiece(piece)));
    for (const syntax of parsed.declarations) declarations.push({ syntax, piece });
    for (const finding of parsed.findings) reportFrom(piece.offset, report)(finding);
    if (parsed.unreadName !== undefined) unreadNames.add(parsed.unreadName);
  }
  return { declarations, unreadNames };
}
