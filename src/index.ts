import { findRelease, NEWEST, RELEASE_RANGE, type Release } from "./engine/index.js";
import { compile, hasErrors, lintQueries } from "./language/index.js";
import { compare, toPlan, twoFiles, type Plan } from "./plan/index.js";
import {
  error,
  isError,
  quote,
  toDiagnostic,
  toDiagnostics,
  type Diagnostic,
} from "./support/index.js";

export type {
  Change,
  ChangeClass,
  EngineStep as Step,
  Evidence,
  Plan,
  Route,
  RouteKind,
  Summary,
  Verdict,
} from "./plan/index.js";
export {
  toJson,
  type ChangeDocument,
  type PlanDocument,
  type QueriesDocument,
  type RouteDocument,
} from "./report/index.js";
export { SchemaError, type Diagnostic } from "./support/index.js";

export interface Options {
  /** The engine release to predict, such as `"0.15"`. The default is the newest. */
  readonly engine?: string;
}

export interface MigrationOptions extends Options {
  /** `.gq` files to check against both schemas. */
  readonly queries?: readonly { readonly name: string; readonly text: string }[];
}

const releaseOf = ({ engine }: Options): Release | undefined =>
  engine === undefined ? NEWEST : findRelease(engine);

const unknownRelease = ({ engine = "" }: Options): string =>
  `Unknown engine release ${quote(engine)}. Choose one from ${RELEASE_RANGE}.`;

/** A caller in JavaScript may pass the Buffer that `readFileSync` gives. */
const isText = (source: unknown): boolean => typeof source === "string";
const NOT_TEXT = 'A schema or a query must be a string. Read a file with the encoding "utf8".';

/** Throws a `SchemaError` if either schema is invalid, and a `RangeError` for an unknown release. */
export function planMigration(
  accepted: string,
  proposed: string,
  options: MigrationOptions = {},
): Plan {
  const release = releaseOf(options);
  const { queries = [] } = options;
  if (![accepted, proposed, ...queries.map(({ text }) => text)].every(isText))
    throw new TypeError(NOT_TEXT);
  if (!release) throw new RangeError(unknownRelease(options));
  const comparison = compare(
    { name: "accepted.pg", text: accepted },
    { name: "schema.pg", text: proposed },
    { release, from: options.engine === undefined ? "default" : "flag" },
  );
  const files = queries.map(({ name, text }) => ({ source: { name, text } }));
  return toPlan(comparison, {
    ...twoFiles(comparison),
    querySources: files.length > 0 ? { files, unread: [] } : undefined,
  });
}

function checking(
  texts: readonly string[],
  options: Options,
  check: (release: Release) => Diagnostic[],
): Diagnostic[] {
  const misuse = (code: string, message: string): Diagnostic[] => [
    toDiagnostic({ name: "schema.pg", text: "" }, error(code, { start: 0, end: 0 }, message)),
  ];
  const release = releaseOf(options);
  if (!texts.every(isText)) return misuse("not-text", NOT_TEXT);
  return release ? check(release) : misuse("unknown-release", unknownRelease(options));
}

/** A schema's errors and warnings, in the order of its text. Never throws. */
export function checkSchema(source: string, options: Options = {}): Diagnostic[] {
  const file = { name: "schema.pg", text: source };
  return checking([source], options, (release) =>
    toDiagnostics(file, compile(file, release).findings),
  );
}

/** Each query's first error, with the engine's code. For an invalid schema, its errors. Never throws. */
export function checkQueries(schema: string, queries: string, options: Options = {}): Diagnostic[] {
  return checking([schema, queries], options, (release) => {
    const compiled = compile({ name: "schema.pg", text: schema }, release);
    return hasErrors(compiled)
      ? toDiagnostics(compiled.source, compiled.findings).filter(isError)
      : lintQueries({ name: "queries.gq", text: queries }, compiled, release);
  });
}
