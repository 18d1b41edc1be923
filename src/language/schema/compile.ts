import type { Release } from "../../engine/index.js";
import {
  checkLimit,
  createSpeller,
  error,
  LimitError,
  locate,
  quote,
  reportFrom,
  type Finding,
  type OnFinding,
  type Source,
} from "../../support/index.js";
import { SCHEMA_CHECKS } from "./checks/all.js";
import type { CheckScope } from "./checks/scope.js";
import { checkInheritance, inherit } from "./inherit.js";
import type { Schema, TypeDef, TypeKind } from "./model.js";
import { readDeclaration } from "./read/declaration.js";
import { parseFile, type Declaration, type ParseCache } from "./syntax/parse.js";
import { softenUninherited } from "./uninherited-properties.js";

/** Two edge names must not differ only in letter case, because a load ignores the case of an edge's name. */
const identityOf = ({ kind, name }: TypeDef): string =>
  `${kind} ${kind === "edge" ? name.toLowerCase() : name}`;

function declareTypes(
  declarations: readonly Declaration[],

  source: Source,
  report: OnFinding,
): TypeDef[] {
  const declared = new Map<string, TypeDef>();
  for (const { syntax, piece } of declarations) {
    const { text, offset } = piece;
    const type = readDeclaration(syntax, { text, offset, report: reportFrom(offset, report) });
    const first = declared.get(identityOf(type));
    if (first) {
      const fault =
        first.name === type.name
          ? "is already declared"
          : `differs only in case from ${quote(first.name)}`;
      report(
        error(
          "duplicate-name",
          type.nameSpan,
          `The ${type.kind} ${quote(type.name)} ${fault} on line ${locate(source, first.start).line}.`,
        ),
      );
    } else {
      declared.set(identityOf(type), type);
    }
  }
  return [...declared.values()];
}

const noTypes = (): Record<TypeKind, Map<string, TypeDef>> => ({
  interface: new Map(),
  node: new Map(),
  edge: new Map(),
});

function compileWithinLimits(source: Source, release: Release, cache: ParseCache): Schema {
  const findings: Finding[] = [];
  const report: OnFinding = (found) =>
    checkLimit("errors and warnings", findings.push(found), found.start);
  const { declarations, unreadNames } = parseFile(source, report, cache);
  const declared = declareTypes(declarations, source, report);

  const types = noTypes();
  for (const type of declared) types[type.kind].set(type.name, type);
  checkInheritance(declared, types);
  const scope: CheckScope = { types, unreadNames, release, report, didYouMean: createSpeller() };
  for (const written of declared) {
    const type = inherit(written, scope);
    types[type.kind].set(type.name, type);
    for (const check of SCHEMA_CHECKS) check(type, scope);
  }
  return { source, types, findings: softenUninherited(findings, types), cache };
}

/** Never throws. The model is complete only if no finding is an error. */
export function compile(source: Source, release: Release, cache: ParseCache = new Map()): Schema {
  try {
    return compileWithinLimits(source, release, cache);
  } catch (thrown) {
    if (!(thrown instanceof LimitError)) throw thrown;
    const at = { start: thrown.offset, end: thrown.offset };
    return { source, types: noTypes(), findings: [error("limit", at, thrown.message)], cache };
  }
}

export const hasErrors = ({ findings }: Schema): boolean =>
  findings.some(({ level }) => level === "error");

/** Whether the release reads the text as it is meant. */
export const isReadable = ({ findings }: Pick<Schema, "findings">): boolean =>
  findings.every(({ level }) => level === "suspect");
