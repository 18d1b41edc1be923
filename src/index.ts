import { findRelease, NEWEST, RELEASE_RANGE, type Release } from "./engine/index.js";
import { compile, hasErrors, lintQueries } from "./language/index.js";
import {
  compare,
  CONDITIONS,
  isRuleName,
  judgePlan,
  POLICY_NAMES,
  RULE_NAMES,
  toPlan,
  twoFiles,
  type Condition,
  type Plan,
  type RulePolicies,
  type StoredApproval,
  type TeamPolicy,
} from "./plan/index.js";
import { planMarkdown } from "./report/index.js";
import {
  didYouMean,
  error,
  fieldAt,
  isError,
  isRecord,
  quote,
  textAt,
  toDiagnostic,
  toDiagnostics,
  type Diagnostic,
} from "./support/index.js";

export type {
  Change,
  ChangeClass,
  Condition,
  EngineStep as Step,
  Evidence,
  Plan,
  Route,
  RouteKind,
  RulePolicies,
  StoredApproval as Approval,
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
  /** The conditions of the gate, as for `--fail-on`. */
  readonly failOn?: readonly Condition[];
  /** `block` or `allow` for a rule, as in the project file. */
  readonly rules?: RulePolicies;
  /** The `approvals` of an approvals file. */
  readonly approvals?: readonly StoredApproval[];
  /** What locations and commands call the two files. */
  readonly names?: { readonly accepted?: string; readonly proposed?: string };
}

/** A caller in JavaScript may pass anything, such as the Buffer that `readFileSync` gives. */
const isText = (value: unknown): value is string => typeof value === "string";
const NOT_TEXT = 'A schema or a query must be a string. Read a file with the encoding "utf8".';

function releaseOf(engine: unknown): Release | undefined {
  if (engine === undefined || engine === null) return NEWEST;
  return isText(engine) || typeof engine === "number" ? findRelease(String(engine)) : undefined;
}

// As a number, 0.10 would be 0.1.
const unknownRelease = (engine: unknown): string =>
  isText(engine)
    ? `Unknown engine release ${quote(engine)}. Choose one from ${RELEASE_RANGE}.`
    : `The engine release must be a string, such as "${NEWEST.name}".`;

function listIn<T>(option: string, list: readonly T[] | undefined): readonly T[] {
  if (!Array.isArray(list ?? [])) throw new TypeError(`The option ${option} must be an array.`);
  return list ?? [];
}

/** A misspelled name must not switch the gate off in silence. */
function policyOf({ failOn, rules }: MigrationOptions): TeamPolicy {
  const refuse = (what: string, name: unknown, known: readonly string[]): never => {
    const choices = known === RULE_NAMES ? "" : ` Choose from ${known.join(", ")}.`;
    throw new RangeError(
      `Unknown ${what} ${quote(String(name))}.${didYouMean(String(name), known) || choices}`,
    );
  };
  const conditions = listIn("failOn", failOn);
  for (const name of conditions)
    if (!CONDITIONS.includes(name)) refuse("condition", name, CONDITIONS);
  if (!isRecord(rules ?? {}) || rules instanceof Map)
    throw new TypeError("The option rules must be a plain object.");
  for (const [rule, policy] of Object.entries(rules ?? {})) {
    if (!isRuleName(rule)) refuse("rule", rule, RULE_NAMES);
    if (!POLICY_NAMES.includes(policy)) refuse("policy", policy, POLICY_NAMES);
  }
  return { failOn: conditions, rules: rules ?? {} };
}

function approvalsOf({ approvals }: MigrationOptions): readonly StoredApproval[] {
  const list = listIn("approvals", approvals);
  if (!list.every((one) => ["id", "by", "reason"].every((field) => textAt(one, field)?.trim())))
    throw new TypeError('Each approval needs an "id", a "by" and a "reason".');
  return list;
}

function namesOf({ names }: MigrationOptions): { accepted: string; proposed: string } {
  const both = {
    accepted: names?.accepted ?? "accepted.pg",
    proposed: names?.proposed ?? "schema.pg",
  };
  if (!isRecord(names ?? {}) || !Object.values(both).every(isText))
    throw new TypeError(
      'The option names must be an object with the strings "accepted" and "proposed".',
    );
  return both;
}

/**
 * Throws a `SchemaError` if either schema is invalid, a `RangeError` for an unknown release, condition
 * or rule, and a `TypeError` for an argument of the wrong type.
 */
export function planMigration(
  accepted: string,
  proposed: string,
  given?: MigrationOptions | null,
): Plan {
  if (!isRecord(given ?? {}))
    throw new TypeError(`The options must be an object, such as { engine: "${NEWEST.name}" }.`);
  const options = given ?? {};
  const misspelled = Object.keys(options).find(
    (key) => key !== "failOn" && /^fail.?on$/i.test(key),
  );
  if (misspelled) throw new TypeError(`The option ${misspelled} is written failOn.`);
  const release = releaseOf(options.engine);
  const queries = listIn("queries", options.queries);
  if (![accepted, proposed, ...queries.map((one) => textAt(one, "text"))].every(isText))
    throw new TypeError(NOT_TEXT);
  if (!release) throw new RangeError(unknownRelease(options.engine));
  const names = namesOf(options);
  const policy = policyOf(options);
  const approvals = approvalsOf(options);
  const comparison = compare(
    { name: names.accepted, text: accepted },
    { name: names.proposed, text: proposed },
    { release, from: options.engine ? "flag" : "default" },
  );
  const files = queries.map(({ name, text }) => ({ source: { name, text } }));
  const plan = toPlan(comparison, {
    ...twoFiles(comparison),
    querySources: files.length > 0 ? { files, unread: [] } : undefined,
  });
  return judgePlan({ id: undefined, plan }, policy, approvals).plan;
}

/** The comment that the bot would post, within the size of a GitHub comment. */
export function toMarkdown(plan: Plan): string {
  if (!fieldAt(plan, "schemas"))
    throw new TypeError("toMarkdown takes the plan that planMigration gives, and not its JSON.");
  return planMarkdown([{ id: undefined, plan }]);
}

function checking(
  texts: readonly string[],
  options: Options | null | undefined,
  check: (release: Release) => Diagnostic[],
): Diagnostic[] {
  const misuse = (code: string, message: string): Diagnostic[] => [
    toDiagnostic({ name: "schema.pg", text: "" }, error(code, { start: 0, end: 0 }, message)),
  ];
  const release = releaseOf(options?.engine);
  if (!texts.every(isText)) return misuse("not-text", NOT_TEXT);
  return release ? check(release) : misuse("unknown-release", unknownRelease(options?.engine));
}

/** A schema's errors and warnings, in the order of its text. Never throws. */
export function checkSchema(source: string, options?: Options | null): Diagnostic[] {
  const file = { name: "schema.pg", text: source };
  return checking([source], options, (release) =>
    toDiagnostics(file, compile(file, release).findings),
  );
}

/** Each query's first error, with the engine's code. For an invalid schema, its errors. Never throws. */
export function checkQueries(
  schema: string,
  queries: string,
  options?: Options | null,
): Diagnostic[] {
  return checking([schema, queries], options, (release) => {
    const compiled = compile({ name: "schema.pg", text: schema }, release);
    return hasErrors(compiled)
      ? toDiagnostics(compiled.source, compiled.findings).filter(isError)
      : lintQueries({ name: "queries.gq", text: queries }, compiled, release);
  });
}
