// Finds values for a query's parameters by asking the graph. A sample is the query without its parameters,
// and returns the properties that they are compared with. So each row of a sample has parameter values
// for which the query returns rows.
import type { Block, Clause, Expression, ReadBody } from "../../../grammar/query/tree.js";
import type { Span, Word } from "../../../grammar/tokens.js";
import {
  isRanking,
  isTextTest,
  keyOf,
  parameterType,
  printExpression,
  traversalName,
  ungrouped,
  type Use,
  type ValueType,
} from "../../language/index.js";
import type { ValidQuery } from "../impact/translate.js";
import { useAt } from "./columns.js";
import {
  expressionsIn,
  MOST_ROWS,
  MOST_VECTOR_ROWS,
  partsOf,
  printQuery,
  type QueryParts,
} from "./comparable.js";

/** How a parameter must relate to a row's value for the row to match. */
export type Need = "equal" | "lower" | "higher" | "prefix" | "word";

export interface Slot {
  /** The parameter's name, including its `$`. */
  readonly parameter: string;
  readonly type: ValueType;
  /** The property that the parameter is compared with. Undefined if there is no such property. */
  readonly meeting?: Meeting;
}

interface Meeting {
  readonly need: Need;
  readonly use: Use;
  /** `variable` and `name` are the two parts of the `$v.p` that the parameter is compared with. */
  readonly variable: string;
  readonly name: string;
  /** The blocks that contain the comparison, outermost first. */
  readonly blocks: readonly Block[];
}

export interface Sample {
  /** The first columns of the sample's answer hold values for these slots, in order. */
  readonly slots: readonly Slot[];
  readonly text: string;
}

/** What a parameter needs, keyed by the operator in `$v.p OPERATOR $parameter`. */
const NEEDS: Partial<Record<string, Need>> = {
  ">": "lower",
  "<": "higher",
  starts_with: "prefix",
  contains: "prefix",
};
const MIRRORED: Partial<Record<string, string>> = { "<": ">", ">": "<" };

type Found = readonly [parameter: string, variable: Word, name: Word, need: Need];

function foundIn(expression: Expression): Found[] {
  if (expression.kind !== "compare" && !isTextTest(expression) && !isRanking(expression)) return [];
  const [left, right] = "operands" in expression ? expression.operands.map(ungrouped) : [];
  const operator = expression.kind === "compare" ? expression.operator : undefined;
  const isSearch = expression.kind === "call" && expression.name !== "nearest";
  const found = (field?: Expression, value?: Expression, test = ""): Found[] =>
    field?.kind === "property" && value?.kind === "variable"
      ? [[value.text, field.variable, field.name, isSearch ? "word" : (NEEDS[test] ?? "equal")]]
      : [];
  return [...found(left, right, operator), ...found(right, left, MIRRORED[operator ?? ""])];
}

/** Finds the comparisons in a clause, each with the blocks that contain it. */
function foundInClause(clause: Clause, blocks: readonly Block[] = []): [Found, readonly Block[]][] {
  if (clause.kind === "block")
    return clause.clauses.flatMap((inner) => foundInClause(inner, [...blocks, clause]));
  const found =
    clause.kind === "binding"
      ? clause.properties.map(({ name, value }): Found => [
          printExpression(value),
          clause.variable,
          name,
          "equal",
        ])
      : expressionsIn(clause).flatMap(foundIn);
  return found.map((one) => [one, blocks]);
}

export function slotsOf({ query: { parameters, read }, uses }: ValidQuery): Slot[] {
  const { clauses = [], items = [], order = [] } = read ?? {};
  const all = [...clauses, ...[...order, ...items].map(({ value }) => value)]
    .flatMap((clause) => foundInClause(clause))
    .sort(([, a], [, b]) => a.length - b.length);
  return parameters.flatMap(({ variable: { text: parameter }, type: written }) => {
    const type = parameterType(written);
    const [found, blocks = []] = all.find(([[name]]) => name === parameter) ?? [];
    const use = found && useAt(uses, found[2]);
    if (!type) return [];
    if (!found || !use || use.role === "edge-name") return { parameter, type };
    const [, variable, name, wanted] = found;
    const need = wanted === "prefix" && use.property?.type.list ? "equal" : wanted;
    return {
      parameter,
      type,
      meeting: { need, use, variable: variable.text, name: name.text, blocks },
    };
  });
}

const isScalar = ({ property }: Use): boolean =>
  !property || !(property.type.list || property.type.scalar === "Vector");

/**
 * The parts of a sample query. The sample is ordered by all its values, so that every run gets the same
 * rows.
 */
function sampleParts(meetings: readonly Meeting[]): Omit<QueryParts, "parameters"> {
  const read = ({ variable, name }: Meeting): string => `${variable}.${name}`;
  const hasVector = meetings.some(({ use }) => use.property?.type.scalar === "Vector");
  const orderOf = (meeting: Meeting): string[] =>
    isScalar(meeting.use)
      ? [read(meeting)]
      : keyOf(meeting.use.type).flatMap((name) =>
          name.startsWith("@") ? [] : `${meeting.variable}.${name}`,
        );
  return {
    // Comparing a value with itself leaves out the nulls, even on releases that have no null test.
    clauses: meetings
      .filter(({ use }) => use.property?.nullable && isScalar(use))
      .map((meeting) => `${read(meeting)} = ${read(meeting)}`),
    items: meetings.map((meeting, index) => `${read(meeting)} as replay_value_${index}`),
    order: [...new Set(meetings.flatMap(orderOf))],
    limit: hasVector ? MOST_VECTOR_ROWS : MOST_ROWS,
  };
}

/** A sample of the one property that a parameter is compared with. It ignores the query's other clauses. */
export function soloSample(slot: Slot): Sample | undefined {
  if (!slot.meeting) return undefined;
  const { type, property } = slot.meeting.use;
  const { name, endpoints } = type;
  const parts = sampleParts([{ ...slot.meeting, variable: "$row", name: property?.name ?? "@id" }]);
  const source = endpoints
    ? `$from: ${endpoints.from.text} $from $row:${traversalName(name)} $to`
    : `$row: ${name}`;
  const clauses = [source, ...parts.clauses];
  return { slots: [slot], text: printQuery({ ...parts, parameters: [], clauses }) };
}

/**
 * The values that the query returns. A sample includes them, to show the parameters for which the two
 * graphs give different answers.
 */
function returnedValues({ items }: ReadBody, { query, uses }: ValidQuery): string[] {
  const isParameter = (name: string): boolean =>
    query.parameters.some(({ variable }) => variable.text === name);
  const values = items
    .flatMap(({ value }) => partsOf(value))
    .filter((part) =>
      part.kind === "property"
        ? useAt(uses, part.name)?.property?.type.scalar !== "Vector"
        : part.kind === "variable" && !isParameter(part.text),
    );
  return [...new Set(values.map(printExpression))];
}

/**
 * One sample for these parameters, with the query's other clauses. A block that contains one of the
 * parameters is unwrapped, so its clauses must match.
 */
export function jointSample(given: ValidQuery, slots: readonly Slot[]): Sample | undefined {
  const { text, query } = given;
  const meetings = slots.flatMap(({ meeting }) => meeting ?? []);
  if (!query.read || meetings.length === 0) return undefined;
  const names = new Set(query.parameters.map(({ variable }) => variable.text));
  const isFree = (parts: readonly Expression[]): boolean =>
    !parts.some((part) => part.kind === "variable" && names.has(part.text));
  const print = ({ start, end }: Span): string => text.slice(start, end);
  function freed(clause: Clause): string[] {
    if (clause.kind === "block" && meetings.some(({ blocks }) => blocks.includes(clause)))
      return clause.clauses.flatMap(freed);
    if (clause.kind !== "binding") return isFree(expressionsIn(clause)) ? [print(clause)] : [];
    const kept = clause.properties.filter(({ value }) => isFree(partsOf(value))).map(print);
    const body = kept.length > 0 ? ` { ${kept.join(", ")} }` : "";
    return [`${clause.variable.text}: ${clause.type.text}${body}`];
  }
  const parts = sampleParts(meetings);
  const returned = returnedValues(query.read, given);
  return {
    slots,
    text: printQuery({
      ...parts,
      parameters: [],
      clauses: [...query.read.clauses.flatMap(freed), ...parts.clauses],
      items: [...parts.items, ...returned.map((one, index) => `${one} as replay_other_${index}`)],
    }),
  };
}
