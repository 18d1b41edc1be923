// Syntax that development builds of the engine read, but that no release reads. It is kept as a property's
// metadata, so that editing it shows up as a change.
import type {
  ArgumentSyntax,
  CallSyntax,
  DeclarationSyntax,
} from "../../../../grammar/schema/tree.js";
import type { Span } from "../../../../grammar/tokens.js";
import { error, refused, startsLine, type Finding } from "../../../support/index.js";
import { stringLiteral } from "../../parser/strings.js";
import { valueOf } from "./arguments.js";
import type { AnnotatedProperty } from "./body.js";
import type { Reader } from "./reader.js";

export const unreleased = (span: Span, what: string): Finding =>
  refused(
    "unreleased",
    span,
    `No engine release supports ${what} yet. The plan is valid only for an engine build that does.`,
  );

/**
 * `@index(fulltext)` is an ordinary constraint if the type has, or may inherit, a property called
 * `fulltext`.
 */
export function isFullTextIndex(
  call: CallSyntax,
  { body, header }: DeclarationSyntax,
  text: string,
): boolean {
  const [first, ...rest] = call.args;
  if (call.name !== "index" || first?.kind !== "name" || first.text !== "fulltext") return false;
  if (rest.length > 0) return rest.every(({ kind }) => kind === "option");
  const mayInherit =
    header.some(({ kind }) => kind === "implements") && startsLine(text, call.start);
  return (
    !mayInherit && !body?.members.some((one) => one.kind === "property" && one.name === first.text)
  );
}

function printOptions(args: readonly ArgumentSyntax[], { report }: Reader): string[] {
  return args
    .flatMap((argument) => {
      if (argument.kind === "option")
        return `${argument.name.text}=${stringLiteral(valueOf(argument.value))}`;
      report(error("invalid-argument", argument, 'Expected an option, as in distance="cosine".'));
      return [];
    })
    .sort();
}

/** Reports each piece of unreleased syntax on a property, and returns each in a canonical form. */
export function readUnreleased(
  { syntax: { type }, fullText }: AnnotatedProperty,
  reader: Reader,
): string[] {
  const parts: string[] = [];
  if (type.options) {
    reader.report(unreleased(type, "a vector's options"));
    parts.push(`Vector(${printOptions(type.options, reader).join(", ")})`);
  }
  for (const call of fullText ?? []) {
    reader.report(unreleased(call, "a full-text @index"));
    parts.push(`@index(${["fulltext", ...printOptions(call.args.slice(1), reader)].join(", ")})`);
  }
  return parts;
}
