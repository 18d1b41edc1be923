import type { Release } from "../engine/releases.js";
import { parseFile, type Declaration, type ParseCache } from "../syntax/parse.js";
import { error, reportFrom, type Finding, type Report } from "../text/diagnostics.js";
import { checkLimit, LimitError } from "../text/limits.js";
import { locate, type Source } from "../text/source.js";
import { createSpeller } from "../text/spelling.js";
import { quote } from "../text/words.js";
import { softenDormant } from "./dormant.js";
import { FamiliarNode, recall, remember } from "./familiar.js";
import { checkInheritance, inherit } from "./inherit.js";
import type { Schema, TypeDef, TypeKind } from "./model.js";
import { readDeclaration } from "./read/declaration.js";
import { RULES } from "./rules/index.js";
import type { Context } from "./rules/rule.js";

/** Edge names may not differ only in case, since a load takes them in any. */
const identityOf = ({ kind, name }: TypeDef): string =>
  `${kind} ${kind === "edge" ? name.toLowerCase() : name}`;

function declareTypes(
  declarations: readonly Declaration[],
  read: (declaration: Declaration) => TypeDef,
  source: Source,
  report: Report,
): TypeDef[] {
  const declared = new Map<string, TypeDef>();
  for (const declaration of declarations) {
    const type = read(declaration);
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
  const report: Report = (found) =>
    checkLimit("errors and warnings", findings.push(found), found.start);
  const { declarations, unreadNames } = parseFile(source, report, cache);
  const faulty = new Set<TypeDef>();
  const read = ({ syntax, piece: { text, offset } }: Declaration): TypeDef => {
    const count = findings.length;
    const type = readDeclaration(syntax, { text, offset, report: reportFrom(offset, report) });
    if (findings.length > count) faulty.add(type);
    return type;
  };
  const declared = declareTypes(
    declarations,
    (declaration) => recall(declaration, release) ?? read(declaration),
    source,
    report,
  );

  const types = noTypes();
  for (const type of declared) types[type.kind].set(type.name, type);
  checkInheritance(declared, types);
  const context: Context = { types, unreadNames, release, report, didYouMean: createSpeller() };
  for (const written of declared) {
    if (written instanceof FamiliarNode) continue;
    const count = findings.length;
    const type = inherit(written, context);
    types[type.kind].set(type.name, type);
    for (const rule of RULES) rule(type, context);
    if (findings.length === count && !faulty.has(written)) remember(type, release);
  }
  return { source, types, findings: softenDormant(findings, types), cache };
}

/** Never throws. The model is whole only if no finding is an error. */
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
export const isReadable = ({ findings }: Schema): boolean =>
  findings.every(({ level }) => level === "suspect");
