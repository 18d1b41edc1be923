// Reads a .gq file as a release would: one syntax error makes all of it unreadable.
import { tokenizeQueries } from "../../../../grammar/query/lexer.js";
import type { Block, Clause, Mutation, Query, ReadBody } from "../../../../grammar/query/tree.js";
import { endOf, spanOf, wordOf, type Span, type Token } from "../../../../grammar/tokens.js";
import { NEWEST, type Release } from "../../../engine/index.js";
import {
  BYTE_ORDER_MARK,
  lineEndOf,
  MAX_SCHEMA_BYTES,
  megabytes,
  quote,
  type Source,
} from "../../../support/index.js";
import { catchFault, QueryFault, syntaxCode } from "../fault.js";
import { hasFeature, type QueryFeature } from "../levels.js";
import { Cursor } from "./cursor.js";
import { checkForms } from "./forms.js";
import { checkQueryLimits } from "./limits.js";
import { looksLikeNextLanguage } from "./syntax-error.js";

export interface QueryFile {
  readonly source: Source;
  readonly queries: readonly Query[];
  /** The position of the file's first setting or statement. A file of stored queries must not have either. */
  readonly extra?: Span;
  /** The error that makes the entire file unreadable. */
  readonly fault?: QueryFault;
}

function readBlock(cursor: Cursor): Block | undefined {
  const opening = cursor.maybe("blockOpening");
  if (!opening) return undefined;
  const clauses = readClauses(cursor);
  const hasBound = opening.name !== "not" && opening.name !== "exists";
  const bound = hasBound ? cursor.take("blockBound") : undefined;
  if (!hasBound) cursor.take("closing");
  return { kind: "block", ...opening, clauses, bound, end: cursor.end };
}

/** Tries the kinds of clause in the engine's order, so that `$a contains $b` is a traversal. */
const readClauses = (cursor: Cursor): Clause[] =>
  cursor.oneOrMore<Clause>(
    () =>
      readBlock(cursor) ??
      cursor.maybe("binding") ??
      cursor.maybe("traversal") ??
      cursor.maybe("expression"),
  );

function readMatch(cursor: Cursor): ReadBody {
  const clauses = readClauses(cursor);
  const distinct = cursor.take("returnOpening");
  const items = cursor.oneOrMore(() => cursor.maybe("returnItem"));
  const { order, limit } = cursor.take("ordering");
  return { clauses, distinct, items, order, limit };
}

function readMutation(cursor: Cursor): Mutation | undefined {
  const opening = cursor.maybe("mutationOpening");
  if (!opening) return undefined;
  const { verb, type, start } = opening;
  const assignments = verb === "delete" ? [] : cursor.oneOrMore(() => cursor.maybe("assignment"));
  if (verb !== "delete") cursor.take("closing");
  const where = verb === "insert" ? undefined : cursor.take("where");
  return { verb, type, assignments, where, start, end: cursor.end };
}

function refuseMissingParameters({ tokens, index, release }: Cursor): void {
  const [keyword, name, next] = tokens.slice(index, index + 3);
  if (keyword?.text === "query" && name?.type === "name" && next?.text === "{")
    throw new QueryFault(
      syntaxCode(release, "Q002"),
      spanOf(next),
      `A query needs parentheses for its parameters, even if it has none. Write ${quote(`${name.text}()`)}.`,
    );
}

function readQuery(cursor: Cursor): Query {
  refuseMissingParameters(cursor);
  const { name, parameters, annotations, landing, start } = cursor.take("signature");
  const read = cursor.maybe("matchOpening") && readMatch(cursor);
  const mutations = read ? [] : cursor.oneOrMore(() => readMutation(cursor));
  if (!read) cursor.take("closing");
  return { name, parameters, annotations, landing, read, mutations, start, end: cursor.end };
}

/**
 * Reads only the type and the columns of `load csv "…" into node:T … columns (a, b)`. The rest of the
 * statement does not depend on the schema.
 */
function readLoad({ tokens, token }: Cursor): Query {
  const after = (text: string): Token[] =>
    tokens.slice(tokens.findIndex((one) => one.text === text) + 1);
  const [, colon, type] = after("into");
  const listed = tokens.some(({ text }) => text === "columns") ? after("columns") : [];
  const columns = listed.slice(
    1,
    listed.findIndex(({ text }) => text === ")"),
  );
  const isPlain = columns.every(({ text }, index) =>
    index % 2 === 1 ? text === "," : /^[a-z_]/.test(text),
  );
  if (colon?.text !== ":" || type?.type !== "typeName" || !isPlain)
    throw new QueryFault(
      "not-checked",
      spanOf(token),
      "This form of the load statement is not recognised, so the file is not checked.",
    );
  const assignments = columns
    .filter(({ text }) => text !== ",")
    .map((column) => ({
      ...spanOf(column),
      name: wordOf(column),
      value: { kind: "name" as const, ...wordOf(column) },
    }));
  const span = { start: token.offset, end: endOf(tokens.at(-1) ?? token) };
  const mutation = {
    verb: "load",
    type: wordOf(type),
    assignments,
    where: undefined,
    ...span,
  } as const;
  return {
    name: wordOf(token),
    parameters: [],
    annotations: [],
    landing: null,
    read: undefined,
    mutations: [mutation],
    ...span,
  };
}

const STATEMENTS = new Map<string, QueryFeature>([
  ["branch", "branchStatements"],
  ["show", "settings"],
  ["explain", "settings"],
  ["commit", "unattachedWrites"],
  ["load", "loadStatements"],
]);

function readContent(cursor: Cursor): Omit<QueryFile, "source"> {
  const { release } = cursor;
  const first = spanOf(cursor.token);
  while (hasFeature(release, "settings") && /^(re)?set$/.test(cursor.token.text))
    cursor.take("setting");
  const statementHere = (): string | undefined => {
    const feature = STATEMENTS.get(cursor.token.text);
    return feature && hasFeature(release, feature) ? cursor.token.text : undefined;
  };
  const statement = statementHere();
  const extra = cursor.index > 0 || statement !== undefined ? first : undefined;
  if (statement === "explain") cursor.index++;
  if (statementHere() === "load") return { extra, queries: [readLoad(cursor)] };
  // The other statements do not refer to the schema. Skip the file, unless it may also hold a query.
  if (
    statement !== undefined &&
    statement !== "explain" &&
    !cursor.tokens.some(({ text }) => text === "{")
  )
    return { extra, queries: [] };
  const queries: Query[] = [];
  while (cursor.token.type !== "end") queries.push(readQuery(cursor));
  checkForms(queries, release);
  return { extra, queries };
}

/** Never throws. */
export function parseQueries(source: Source, release: Release): QueryFile {
  // A byte-order mark is reported separately. Replacing it with a space keeps the offsets the same.
  const text = source.text.replace(/^\ufeff/, " ");
  const content = catchFault(() => {
    if (text.length > MAX_SCHEMA_BYTES)
      throw new QueryFault(
        "limit",
        { start: 0, end: 0 },
        `The file exceeds the limit of ${megabytes(MAX_SCHEMA_BYTES)}.`,
      );
    if (lineEndOf(text) === "\r" && text.includes("//"))
      throw new QueryFault(
        "not-checked",
        { start: 0, end: 0 },
        "The lines end in CR alone, so a comment hides all that follows it. Save the file with LF or CRLF.",
      );
    const tokens = tokenizeQueries(text, hasFeature(release, "booleanExpressions"));
    checkQueryLimits(tokens, release);
    return readContent(new Cursor(text, tokens, release));
  });
  if (!(content instanceof QueryFault)) return { source, ...content };
  const isNext = content.code === syntaxCode(release) && looksLikeNextLanguage(text);
  const message = `This file looks like GQ 3, a query language that no engine release up to ${NEWEST.name} supports, so it is not checked. ${content.message}`;
  return {
    source,
    queries: [],
    fault: isNext ? new QueryFault(content.code, content.span, message) : content,
  };
}

/** Reports an encoding that the engine refuses. The file's queries can still be checked. */
export function encodingFault(
  { text, encoding = "utf-8" }: Source,
  release: Release,
): QueryFault | undefined {
  if (encoding === "utf-8" && !text.startsWith(BYTE_ORDER_MARK)) return undefined;
  const what = encoding === "utf-8" ? "a byte-order mark" : `${encoding.toUpperCase()} text`;
  return new QueryFault(
    syntaxCode(release),
    { start: 0, end: 0 },
    `The engine refuses ${what}. Save the file as plain UTF-8.`,
  );
}
