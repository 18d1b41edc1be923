// Syntax errors whose cause can be named, tried in order.
import { spanOf } from "../../../../grammar/tokens.js";
import { clip, error, quote } from "../../../support/index.js";
import { startOf, type Mistake } from "../../parser/mistakes.js";

const topLevelEnum: Mistake = ({ token, near }) =>
  token.text === "enum" &&
  near(2) === "{" &&
  error(
    "top-level-enum",
    spanOf(token),
    `An enum cannot be declared on its own. Write its values on each property that uses ${quote(near(1))}, as in "kind: enum(a, b)".`,
  );

const inheritance: Mistake = ({ token, near }) =>
  near(-2) === "node" &&
  (token.text === ":" || token.text === "extends") &&
  error(
    "node-inheritance",
    spanOf(token),
    `A node cannot extend a node. Put the shared properties in an interface, and write ${quote(`node ${near(-1)} implements ${near(1)}`)}.`,
  );

const genericType: Mistake = ({ previous, rest }) => {
  const inner = /^<\s*(\w+)/.exec(rest)?.[1];
  if (inner === undefined || previous?.type !== "word") return false;
  const spelling = /^(Option|Nullable|Maybe)/.test(previous.text)
    ? `${inner}?`
    : /^\d/.test(inner)
      ? `Vector(${inner})`
      : `[${inner}]`;
  return error(
    "generic-type",
    spanOf(previous),
    `A type takes no parameters in angle brackets. Write ${quote(spelling)}.`,
  );
};

const bracketsAfterType: Mistake = ({ token, near }) =>
  token.text === "[" &&
  near(1) === "]" &&
  near(-2) === ":" &&
  error(
    "syntax",
    spanOf(token),
    `The brackets of a list go around its type. Write ${quote(`[${near(-1)}]`)}.`,
  );

const optionalName: Mistake = ({ token, near }) =>
  token.text === "?" &&
  near(1) === ":" &&
  error(
    "syntax",
    spanOf(token),
    `The "?" goes after the type. Write ${quote(`${near(-1)}: ${near(2)}?`)}.`,
  );

const missingColon: Mistake = ({ token, previous, near, rejected }) =>
  token.type === "word" &&
  previous?.type === "word" &&
  /^([A-Z]|enum$)/.test(token.text) &&
  near(-2) !== "," &&
  (near(-2) === "edge" ||
    rejected.tokens.slice(0, rejected.index).some(({ text }) => text === "{")) &&
  error(
    "syntax",
    spanOf(token),
    `Expected ":" after ${quote(previous.text)}. Write ${quote(`${previous.text}: ${token.text}`)}.`,
  );

const defaultValue: Mistake = ({ token, near }) =>
  token.text === "=" &&
  (near(-2) === ":" || near(-1) === "?") &&
  error("syntax", spanOf(token), "A property cannot have a default value.");

const STRAY_ADVICE: [RegExp, string][] = [
  [/^;/, "Properties need no separator, so remove this character."],
  [/^!/, 'A property is required unless its type ends in "?", so remove this character.'],
  [
    /^['\u2018\u2019\u201c\u201d]/,
    "Strings need straight double quotes. Enum values are written without quotes.",
  ],
  [/^"/, "Enum values are written without quotes."],
  [/^\p{L}/u, "Names are made of ASCII letters, digits and underscores."],
];

const strayCharacter: Mistake = ({ token }) => {
  const advice =
    token.type === "stray" && STRAY_ADVICE.find(([pattern]) => pattern.test(token.text))?.[1];
  if (!advice) return false;
  const character = String.fromCodePoint(token.text.codePointAt(0) ?? 0);
  return error(
    "syntax",
    startOf(token, character.length),
    `Unexpected character ${clip(character, 2)} here. ${advice}`,
  );
};

export const SCHEMA_MISTAKES = [
  topLevelEnum,
  inheritance,
  genericType,
  bracketsAfterType,
  optionalName,
  missingColon,
  defaultValue,
  strayCharacter,
];
