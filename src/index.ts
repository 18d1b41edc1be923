import { findRelease, NEWEST, RELEASE_RANGE, type Release } from "./engine/index.js";
import { compile } from "./language/index.js";
import { compare, toPlan, type Plan } from "./plan/index.js";
import { error, quote, toDiagnostic, toDiagnostics, type Diagnostic } from "./support/index.js";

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
  type RouteDocument,
} from "./report/index.js";
export { SchemaError, type Diagnostic } from "./support/index.js";

export interface Options {
  /** The engine release to predict, such as `"0.15"`. The default is the newest. */
  readonly engine?: string;
}

const releaseOf = ({ engine }: Options): Release | undefined =>
  engine === undefined ? NEWEST : findRelease(engine);

const unknownRelease = ({ engine = "" }: Options): string =>
  `Unknown engine release ${quote(engine)}. Choose one from ${RELEASE_RANGE}.`;

/** A caller in JavaScript may pass the Buffer that `readFileSync` gives. */
const isText = (source: unknown): boolean => typeof source === "string";
const NOT_TEXT = 'A schema must be a string. Read a file with the encoding "utf8".';

/** Throws a `SchemaError` if either schema is invalid, and a `RangeError` for an unknown release. */
export function planMigration(accepted: string, proposed: string, options: Options = {}): Plan {
  const release = releaseOf(options);
  if (!isText(accepted) || !isText(proposed)) throw new TypeError(NOT_TEXT);
  if (!release) throw new RangeError(unknownRelease(options));
  return toPlan(
    compare(
      { name: "accepted.pg", text: accepted },
      { name: "schema.pg", text: proposed },
      { release, from: options.engine === undefined ? "default" : "flag" },
    ),
  );
}

/** A schema's errors and warnings, in the order of its text. Never throws. */
export function checkSchema(source: string, options: Options = {}): Diagnostic[] {
  const file = { name: "schema.pg", text: isText(source) ? source : "" };
  const misuse = (code: string, message: string): Diagnostic[] => [
    toDiagnostic(file, error(code, { start: 0, end: 0 }, message)),
  ];
  const release = releaseOf(options);
  if (!isText(source)) return misuse("not-text", NOT_TEXT);
  if (!release) return misuse("unknown-release", unknownRelease(options));
  return toDiagnostics(file, compile(file, release).findings);
}
