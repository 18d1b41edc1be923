// The grammar's postprocessors. nearley also runs them on partial parses that the next token rules out. So
// a postprocessor must not change its input, or do work in proportion to a list that is still growing.
import { toArray, type Chain } from "../chain.js";
import { endOf, wordOf as word, type Token } from "../tokens.js";
import type * as tree from "./tree.js";

type Header = Chain<tree.CallSyntax | { keyword: Token; names: Chain<Token> }>;

/** Builds a declaration later, because the parser completes an edge again after each of its annotations. */
export type DeferredDeclaration = () => tree.DeclarationSyntax;

function headerItems(header: Header): tree.HeaderItem[] {
  return toArray(header).map((item) => {
    if ("kind" in item) return item;
    const end = endOf(item.names?.last ?? item.keyword);
    return {
      kind: "implements",
      names: toArray(item.names).map(word),
      start: item.keyword.offset,
      end,
    };
  });
}

export function declaration([keyword, name, header, body]: [
  Token,
  Token,
  Header,
  tree.BodySyntax,
]): DeferredDeclaration {
  return () => ({
    kind: keyword.text === "node" ? "node" : "interface",
    name: word(name),
    endpoints: undefined,
    header: headerItems(header),
    body,
    start: keyword.offset,
    end: body.end,
  });
}

type EdgeParts = [Token, Token, Token, Token, Token, Token, Header, tree.BodySyntax?];

export function edge([keyword, name, , from, , to, header, body]: EdgeParts): DeferredDeclaration {
  return () => {
    const items = headerItems(header);
    return {
      kind: "edge",
      name: word(name),
      endpoints: { from: word(from), to: word(to) },
      header: items,
      body,
      start: keyword.offset,
      end: body?.end ?? items.at(-1)?.end ?? endOf(to),
    };
  };
}

export function appendImplements([rest, keyword, names]: [Header, Token, Chain<Token>]): Header {
  return { last: { keyword, names }, rest };
}

type Members = Chain<tree.Member>;
type Arguments = Chain<tree.ArgumentSyntax>;

export function body([open, members, close]: [Token, Members, Token]): tree.BodySyntax {
  return { members: toArray(members), start: open.offset, end: endOf(close) };
}

export function appendProperty([rest, name, , type]: [
  Members,
  Token,
  Token,
  tree.TypeSyntax,
]): Members {
  return {
    last: { kind: "property", name: name.text, type, start: name.offset, end: type.end },
    rest,
  };
}

export function appendComma([rest, comma]: [Members, Token]): Members {
  return { last: { kind: "comma", start: comma.offset, end: endOf(comma) }, rest };
}

function call(
  kind: tree.CallSyntax["kind"],
  name: Token,
  args: Arguments,
  last: Token,
): tree.CallSyntax {
  const bareName = name.text.slice(1).trimStart();
  return { kind, name: bareName, args: toArray(args), start: name.offset, end: endOf(last) };
}

export function appendConstraint([rest, name, , args, close]: [
  Members,
  Token,
  Token,
  Arguments,
  Token,
]): Members {
  return { last: call("constraint", name, args, close), rest };
}

export function annotation([name, , args, close]: [
  Token,
  Token,
  Arguments,
  Token,
]): tree.CallSyntax {
  return call("annotation", name, args, close);
}

export function bareAnnotation([name]: [Token]): tree.CallSyntax {
  return call("annotation", name, null, name);
}

export function optional([type, mark]: [tree.TypeSyntax, Token]): tree.TypeSyntax {
  return { ...type, nullable: true, end: endOf(mark) };
}

export function namedType([name]: [Token]): tree.TypeSyntax {
  return { kind: "named", name: name.text, nullable: false, start: name.offset, end: endOf(name) };
}

export function sizedType([name, , size, close]: [Token, Token, Token, Token]): tree.TypeSyntax {
  const start = name.offset;
  const end = endOf(close);
  return { kind: "sized", name: name.text, size: word(size), nullable: false, start, end };
}

type SizedParts = [Token, Token, Token, Token, Arguments, Token];

export function sizedTypeWithOptions([
  name,
  open,
  size,
  ,
  args,
  close,
]: SizedParts): tree.TypeSyntax {
  return { ...sizedType([name, open, size, close]), options: toArray(args) };
}

export function listType([open, element, close]: [Token, tree.TypeSyntax, Token]): tree.TypeSyntax {
  return { kind: "list", element, nullable: false, start: open.offset, end: endOf(close) };
}

type EnumValues = [values: Chain<Token>, trailingComma?: Token];

export const emptyEnum = (): EnumValues => [null];
export const enumValues = (parts: EnumValues): EnumValues => parts;

export function enumType([keyword, , [values, comma], close]: [
  Token,
  Token,
  EnumValues,
  Token,
]): tree.TypeSyntax {
  return {
    kind: "enum",
    values: toArray(values).map(word),
    trailingComma: comma && word(comma),
    nullable: false,
    start: keyword.offset,
    end: endOf(close),
  };
}

const VALUE_KINDS: Record<string, tree.ValueSyntax["kind"]> = {
  string: "string",
  number: "number",
  annotationName: "field",
};

export function value([token]: [Token]): tree.ValueSyntax {
  return { kind: VALUE_KINDS[token.type] ?? "name", ...word(token) };
}

export function option([name, separator, value]: [
  Token,
  Token,
  tree.ValueSyntax,
]): tree.OptionSyntax {
  const start = name.offset;
  const end = value.end;
  return { kind: "option", name: word(name), separator: separator.text, value, start, end };
}

export function range([min, dots, max]: [Token, Token, Token?]): tree.RangeSyntax {
  const start = min.offset;
  const end = endOf(max ?? dots);
  return { kind: "range", min: word(min), max: max && word(max), start, end };
}

export function rangeUpTo([dots, max]: [Token, Token]): tree.RangeSyntax {
  return { kind: "range", min: undefined, max: word(max), start: dots.offset, end: endOf(max) };
}
