// The query grammar's postprocessors. No postprocessor changes its input.
import { toArray, type Chain } from "../chain.js";
import { endOf, wordOf, type Token, type Word } from "../tokens.js";
import type * as tree from "./tree.js";

type Expression = tree.Expression;

export const word = ([token]: [Token]): Word => wordOf(token);
export const second = <T>([, value]: [unknown, T]): T => value;
export const third = <T>([, , value]: [unknown, unknown, T]): T => value;

type SignatureParts = [
  Token,
  Word,
  Token,
  Chain<tree.Parameter>,
  Token,
  Chain<Word>,
  tree.Landing | null,
  Token,
];

export const signature = ([
  keyword,
  name,
  ,
  parameters,
  ,
  annotations,
  landing,
  open,
]: SignatureParts): tree.Signature => ({
  name,
  parameters: toArray(parameters),
  annotations: toArray(annotations),
  landing,
  start: keyword.offset,
  end: endOf(open),
});

export const parameter = ([variable, , type, mark]: [
  Token,
  Token,
  tree.ParameterType,
  Token?,
]): tree.Parameter => ({
  variable: wordOf(variable),
  type,
  nullable: mark !== undefined,
});

export const plainType = ([name, , size, close]: [
  Token,
  Token?,
  Token?,
  Token?,
]): tree.ParameterType => ({
  name: wordOf(name),
  isList: false,
  dimension: size && wordOf(size),
  start: name.offset,
  end: endOf(close ?? name),
});

export const listType = ([open, name, close]: [Token, Token, Token]): tree.ParameterType => ({
  ...plainType([name]),
  isList: true,
  start: open.offset,
  end: endOf(close),
});

export const landing = ([as, kind, , , base]: [
  Token,
  Token,
  Token?,
  Token?,
  Expression?,
]): tree.Landing => ({
  base,
  start: as.offset,
  end: base?.end ?? endOf(kind),
});

export function binding([variable, , type, , properties, , close]: [
  Token,
  Token,
  Word,
  Token?,
  Chain<tree.Assignment>?,
  unknown?,
  Token?,
]): tree.Binding {
  const end = close ? endOf(close) : type.end;
  return {
    kind: "binding",
    variable: wordOf(variable),
    type,
    properties: toArray(properties ?? null),
    start: variable.offset,
    end,
  };
}

export const assignment = ([name, , value]: [Word, Token, Expression]): tree.Assignment => ({
  name,
  value,
  start: name.start,
  end: value.end,
});

export function traversal([from, edgeVariable, selector, hops, to]: [
  Token,
  Word | null,
  tree.Selector,
  tree.Hops | null,
  Token,
]): tree.Traversal {
  return {
    kind: "traversal",
    from: wordOf(from),
    edgeVariable,
    selector,
    hops,
    to: wordOf(to),
    start: from.offset,
    end: endOf(to),
  };
}

export const oneEdge = ([edge]: [Word]): tree.Selector => ({
  edges: edge.text === "*" ? [] : [edge],
  isEitherWay: false,
  isGrouped: false,
  start: edge.start,
  end: edge.end,
});

export const severalEdges = ([open, edges, close]: [
  Token,
  Chain<Word> | Token,
  Token,
]): tree.Selector => ({
  edges: edges && "text" in edges ? [] : toArray(edges),
  isEitherWay: open.text === "<",
  isGrouped: open.text === "(",
  start: open.offset,
  end: endOf(close),
});

export const hops = ([open, min, , max, close]: [
  Token,
  Token,
  Token,
  Token,
  Token?,
]): tree.Hops => ({
  min: Number(min.text),
  max: close && Number(max.text),
  start: open.offset,
  end: endOf(close ?? max),
});

export const blockOpening = ([name, , argument]: [
  Token,
  Token,
  Expression?,
]): tree.BlockOpening => ({
  name: name.text,
  argument,
  start: name.offset,
  end: argument?.end ?? endOf(name),
});

export const returnItem = ([value, , alias]: [Expression, Token?, Word?]): tree.ReturnItem => ({
  value,
  alias,
  start: value.start,
  end: (alias ?? value).end,
});

export const ordering = ([, order, limit]: [
  Token,
  Chain<tree.OrderKey>,
  Word | null,
]): tree.Ordering => ({
  order: toArray(order),
  limit,
});

export const limit = ([, count]: [Token, Token]): Word => wordOf(count);
export const distinct = ([, , keyword]: [Token, Token, Token]): Word => wordOf(keyword);

export const orderKey = ([value, direction]: [Expression, Token?]): tree.OrderKey => ({
  value,
  direction: direction?.text,
  start: value.start,
  end: direction ? endOf(direction) : value.end,
});

export const mutationOpening = ([verb, type]: [Token, Word]): tree.MutationOpening => ({
  verb: verb.text as tree.MutationOpening["verb"],
  type,
  start: verb.offset,
  end: type.end,
});

export const joined = ([left, operator, right]: [Expression, Token, Expression]): Expression => ({
  kind: operator.text === "and" ? "and" : "or",
  operands: [left, right],
  start: left.start,
  end: right.end,
});

export const negated = ([not, operand]: [Token, Expression]): Expression => ({
  kind: "not",
  operands: [operand],
  start: not.offset,
  end: operand.end,
});

export const comparing = ([left, operator, right]: [
  Expression,
  Token,
  Expression,
]): Expression => ({
  kind: "compare",
  operator: operator.text,
  operands: [left, right],
  start: left.start,
  end: right.end,
});

export const nullTest = ([operand, , third, fourth]: [
  Expression,
  Token,
  Token,
  Token?,
]): Expression => ({
  kind: "null-test",
  operands: [operand],
  start: operand.start,
  end: endOf(fourth ?? third),
});

export const group = ([open, inner, close]: [Token, Expression, Token]): Expression => ({
  kind: "group",
  operands: [inner],
  start: open.offset,
  end: endOf(close),
});

export const named = ([token]: [Token]): Expression => ({
  kind: token.type === "variable" ? "variable" : "name",
  text: token.text,
  start: token.offset,
  end: endOf(token),
});

export const property = ([variable, , name]: [Token, Token, Word]): Expression => ({
  kind: "property",
  variable: wordOf(variable),
  name,
  start: variable.offset,
  end: name.end,
});

/** A call's operands are the expressions among its tokens. */
export function call(parts: [Token, ...(Token | Expression)[]]): Expression {
  const [name, , first] = parts;
  const end = endOf(parts.at(-1) as Token);
  const scalar = name.text === "date" ? "Date" : name.text === "datetime" ? "DateTime" : undefined;
  if (scalar && parts.length === 4 && first && "scalar" in first && first.scalar === "String")
    return { ...first, scalar, start: name.offset, end };
  return {
    kind: "call",
    name: name.text,
    operands: parts.filter((part) => "kind" in part),
    isDistinct: parts.length === 5,
    start: name.offset,
    end,
  };
}

const SCALAR_OF: Partial<Record<string, tree.Literal["scalar"]>> = {
  integer: "I64",
  decimal: "F64",
  boolean: "Bool",
};

export const literal = ([token]: [Token]): Expression => ({
  kind: "literal",
  scalar: SCALAR_OF[token.type] ?? "String",
  text: token.text,
  start: token.offset,
  end: endOf(token),
});

export const list = ([open, items, close]: [Token, Chain<Expression>, Token]): Expression => ({
  kind: "list",
  operands: toArray(items),
  start: open.offset,
  end: endOf(close),
});
