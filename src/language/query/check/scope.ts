import type { Expression } from "../../../../grammar/query/tree.js";
import type { Span, Word } from "../../../../grammar/tokens.js";
import type { Release } from "../../../engine/index.js";
import { clip, didYouMean, quote } from "../../../support/index.js";
import type { TypeDef } from "../../schema/model.js";
import { printValueType } from "../../schema/print.js";
import { isNumeric, type Scalar, type ValueType } from "../../schema/value-type.js";
import { catchFault, QueryFault } from "../fault.js";
import type { PropertyUse, Typed, Use } from "../uses.js";
import type { Catalog } from "./catalog.js";

/**
 * What a variable is bound to. An edge variable may stand for several edge types, or for no type.
 * `isDeclared` is true for a node variable that has a binding clause.
 */
export type Bound =
  | { readonly node: TypeDef; readonly isDeclared: boolean; readonly edges?: undefined }
  | {
      readonly edges: readonly TypeDef[];
      readonly node?: undefined;
      readonly isDeclared?: undefined;
    };

/** What names mean at one place in a query. */
export interface QueryScope {
  readonly catalog: Catalog;
  readonly release: Release;
  readonly parameters: ReadonlyMap<string, Typed>;
  readonly variables: Map<string, Bound>;
  readonly aliases: Map<string, Typed>;
  readonly uses: Use[];
  /** The type that a `where` filters. A bare name in the `where` is a property of this type. */
  readonly target?: TypeDef;
  readonly isNullTest?: boolean;
  /** Aggregates may be compared here. */
  readonly isResult?: boolean;
  /** The expressions that were already checked. It is set only in a check that continues after faults. */
  readonly visited?: Set<Expression>;
}

/** Runs one part of a check. If the check continues after faults, a part that fails returns undefined. */
export function checkPart<T>({ visited }: QueryScope, check: () => T): T | undefined {
  const result = visited ? catchFault(check) : check();
  return result instanceof QueryFault ? undefined : result;
}

export function fail(
  code: string,
  span: Span,
  message: string,
  entities?: readonly string[],
): never {
  throw new QueryFault(code, span, message, entities);
}

export const plain = (scalar: Scalar, list = false): Typed => ({ type: { scalar, list } });

export const TEXT = plain("String");
export const FLAG = plain("Bool");

export const isScalar = ({ type, isOpaque, isAggregate }: Typed, scalar: Scalar): boolean =>
  isOpaque === true || (type?.scalar === scalar && !type.list && !isAggregate);

/** An enum is a string, any number fits any other, and optionality never matters. */
export function typesFit(a: ValueType, b: ValueType): boolean {
  if (a.list !== b.list) return false;
  return a.scalar === b.scalar
    ? a.dimension === b.dimension
    : isNumeric(a.scalar) && isNumeric(b.scalar);
}

export const itemOf = ({ scalar }: ValueType): ValueType => ({ scalar, list: false });

export function describeType({ type, node, isAggregate }: Typed): string {
  if (isAggregate) return "an aggregate";
  return type ? clip(printValueType(type), 60) : node ? `a ${node.name} node` : "of no known type";
}

/** Finds a property and notes its use, or fails with `code`. */
export function useProperty(
  type: TypeDef,
  name: Word,
  code: string,
  { catalog, uses }: QueryScope,
): PropertyUse {
  const property = catalog.property(type, name.text);
  if (!property)
    fail(
      code,
      name,
      `${type.name} has no property ${quote(name.text)}.${didYouMean(name.text, type.properties.keys())}`,
    );
  const use: PropertyUse = { role: "read", span: name, type, property, other: undefined };
  uses.push(use);
  return use;
}

export const typedOf = (use: PropertyUse): Typed => ({
  type: use.property.type,
  nullable: use.property.nullable,
  uses: [use],
});

export function markOrdered({ uses }: Typed): void {
  for (const use of uses ?? []) use.isOrdered = true;
}

export function mark({ uses }: Typed, role: PropertyUse["role"], other?: Typed): void {
  for (const use of uses ?? []) {
    use.role = role;
    use.other = other;
  }
}
