import type { TypeSyntax } from "../../../../grammar/schema/tree.js";
import {
  error,
  listed,
  nearest,
  quote,
  refused,
  replace,
  type Finding,
} from "../../../support/index.js";
import { SCALARS, type ValueType } from "../value-type.js";
import type { Reader } from "./reader.js";

type Syntax<Kind> = Extract<TypeSyntax, { kind: Kind }>;

const PLAIN = new Map<string, ValueType>(
  SCALARS.map((scalar) => [scalar, { scalar, list: false }]),
);
const LISTS = new Map<string, ValueType>(SCALARS.map((scalar) => [scalar, { scalar, list: true }]));
const MAX_DIMENSION = 2 ** 31 - 1;

/** What other languages call these types. */
const FOREIGN_NAMES: readonly [RegExp, string[]][] = [
  [/^boolean$/i, ["Bool"]],
  [/^(int|integer|int32|int64|long|bigint|i8|i16)$/i, ["I32", "I64"]],
  [/^(uint\d*|u8|u16)$/i, ["U32", "U64"]],
  [/^(float\d*|double|decimal|number|real)$/i, ["F32", "F64"]],
  [/^(str|text|varchar|uuid|id|json)$/i, ["String"]],
  [/^(time|timestamp)$/i, ["DateTime"]],
  [/^(bytes|binary)$/i, ["Blob"]],
  [/^(vector|vec|embedding)$/i, ["Vector(1536)"]],
  [/^enum$/i, ["enum(a, b)"]],
];

function unknownType(syntax: Syntax<"named" | "sized">): Finding {
  const { name, start } = syntax;
  const near = nearest(name, SCALARS) ?? (nearest(name, ["Vector"]) && "Vector(1536)");
  const guesses =
    FOREIGN_NAMES.find(([pattern]) => pattern.test(name))?.[1] ?? (near ? [near] : undefined);
  const advice = guesses
    ? `Did you mean ${listed(guesses.map(quote), "or")}?`
    : `Expected ${SCALARS.join(", ")}, Vector(N), enum(…) or a list. To refer to a node, declare an edge.`;
  return error(
    "unknown-type",
    { start, end: start + name.length },
    `Unknown type ${quote(name)}. ${advice}`,
  );
}

function readSized(syntax: Syntax<"sized">): ValueType | Finding {
  if (PLAIN.has(syntax.name))
    return error("invalid-type", syntax, `The type ${quote(syntax.name)} takes no size.`);
  if (syntax.name !== "Vector") return unknownType(syntax);
  const digits = syntax.size.text.replaceAll("_", "");
  const dimension = Number(digits);
  if (/^\d+$/.test(digits) && dimension >= 1 && dimension <= MAX_DIMENSION)
    return { scalar: "Vector", list: false, dimension };
  return error(
    "invalid-type",
    syntax.size,
    `A vector's dimension must be a whole number from 1 to ${MAX_DIMENSION}.`,
  );
}

function readList({ element }: Syntax<"list">): ValueType | Finding {
  if (element.kind !== "named") {
    const held = { list: "lists", sized: "vectors", enum: "enums" }[element.kind];
    return error(
      "invalid-type",
      element,
      `A list cannot hold ${held}. Its elements must be plain scalars, as in "[String]".`,
    );
  }
  const list = LISTS.get(element.name);
  if (!list) return unknownType(element);
  if (list.scalar === "Blob") return error("invalid-type", element, "A list cannot hold blobs.");
  if (!element.nullable) return list;
  return error(
    "invalid-type",
    element,
    `A list's elements cannot be optional. For an optional list, write "[${element.name}]?".`,
  );
}

function readEnum(syntax: Syntax<"enum">, { report }: Reader): ValueType | Finding {
  if (syntax.values.length === 0)
    return error("invalid-type", syntax, "An enum needs at least one value.");
  const values = new Set<string>();
  for (const value of syntax.values) {
    if (values.has(value.text))
      report(
        error("duplicate-name", value, `The enum value ${quote(value.text)} is listed twice.`),
      );
    values.add(value.text);
  }
  const comma = syntax.trailingComma;
  if (comma)
    report(
      refused("extra-comma", comma, "The engine refuses a trailing comma in an enum. Remove it.", [
        replace(comma, ""),
      ]),
    );
  return { scalar: "String", list: false, values: [...values].sort() };
}

function typeOrFault(syntax: TypeSyntax, reader: Reader): ValueType | Finding {
  switch (syntax.kind) {
    case "named":
      return PLAIN.get(syntax.name) ?? unknownType(syntax);
    case "sized":
      return readSized(syntax);
    case "list":
      return readList(syntax);
    case "enum":
      return readEnum(syntax, reader);
  }
}

export function readType(syntax: TypeSyntax, reader: Reader): ValueType | undefined {
  const result = typeOrFault(syntax, reader);
  if ("scalar" in result) return result;
  reader.report(result);
  return undefined;
}
