// Decides whether each annotation in a body belongs to a property or to the type.
import type {
  CallSyntax,
  DeclarationSyntax,
  PropertySyntax,
} from "../../../../grammar/schema/tree.js";
import { move, quote, refused, replace, startsLine } from "../../../support/index.js";
import { needsProperty } from "./annotations.js";
import { headerStart, isCardinality, type Header } from "./header.js";
import type { Reader } from "./reader.js";
import { isFullTextIndex } from "./unreleased.js";

export interface AnnotatedProperty {
  readonly syntax: PropertySyntax;
  readonly annotations: CallSyntax[];
  fullText?: CallSyntax[];
  /** The offset at which the annotations directly after the property end. */
  end: number;
}

export interface Body {
  readonly properties: readonly AnnotatedProperty[];
  readonly constraints: readonly CallSyntax[];
  readonly typeAnnotations: readonly CallSyntax[];
}

const isProse = ({ name }: CallSyntax): boolean => name === "description" || name === "instruction";

function indentOf(text: string, offset: number): number {
  return text.slice(text.lastIndexOf("\n", offset) + 1, offset).replaceAll("\t", "    ").length;
}

function standsAlone(text: string, call: CallSyntax, { syntax }: AnnotatedProperty): boolean {
  return startsLine(text, call.start) && indentOf(text, call.start) <= indentOf(text, syntax.start);
}

/**
 * Removes and returns the last property's `@description` and `@instruction` lines that are meant for the
 * type.
 */
function takeTrailingProse(
  properties: readonly AnnotatedProperty[],
  given: readonly CallSyntax[],
  text: string,
): CallSyntax[] {
  const last = properties.at(-1);
  if (!last || last.annotations.length === 0) return [];
  const prose = last.annotations.slice(
    last.annotations.findLastIndex((call) => !isProse(call)) + 1,
  );
  const first = prose.findIndex((call) => standsAlone(text, call, last));
  if (first < 0) return [];
  const isHabit = properties.some(
    (property) =>
      property !== last && property.annotations.some((call) => standsAlone(text, call, property)),
  );
  if (isHabit) return [];
  const taken = new Set(
    prose.slice(first).filter(({ name }) => !given.some((call) => call.name === name)),
  );
  const kept = last.annotations.splice(0).filter((call) => !taken.has(call));
  for (const call of kept) last.annotations.push(call);
  last.end = kept.at(-1)?.end ?? last.syntax.end;
  return [...taken];
}

export function readBody(
  declaration: DeclarationSyntax,
  header: Header,
  { text, report }: Reader,
): Body {
  const properties: AnnotatedProperty[] = [];
  const constraints: CallSyntax[] = [];
  const typeAnnotations: CallSyntax[] = [];
  let afterConstraint = false;

  const giveToType = (call: CallSyntax, code: string, fault: string): void => {
    typeAnnotations.push(call);
    if (needsProperty(call) || declaration.kind === "interface") return;
    const edits = move(text, call, isCardinality(call) ? headerStart(declaration) : header.end);
    report(
      refused(
        code,
        call,
        `${fault} Move @${call.name} to the header of ${quote(declaration.name.text)}.`,
        edits,
      ),
    );
  };

  for (const member of declaration.body?.members ?? []) {
    const property = properties.at(-1);
    if (member.kind === "property") {
      properties.push({ syntax: member, annotations: [], end: member.end });
      afterConstraint = false;
    } else if (member.kind === "comma") {
      const edit = replace(member, /\w/.test(text.charAt(member.end)) ? " " : "");
      report(
        refused(
          "extra-comma",
          member,
          "The engine refuses commas between properties. Remove this comma.",
          [edit],
        ),
      );
    } else if (
      member.kind === "constraint" &&
      property &&
      isFullTextIndex(member, declaration, text)
    ) {
      (property.fullText ??= []).push(member);
      if (!afterConstraint) property.end = member.end;
    } else if (member.kind === "constraint") {
      constraints.push(member);
      afterConstraint = true;
    } else if (
      !property ||
      isCardinality(member) ||
      (afterConstraint && !needsProperty(member) && startsLine(text, member.start))
    ) {
      giveToType(
        member,
        "annotation-in-body",
        "The engine refuses a type's annotation inside its body.",
      );
    } else {
      property.annotations.push(member);
      if (!afterConstraint) {
        property.end = member.end;
        continue;
      }
      const message = `The engine refuses an annotation after a constraint. Write @${member.name} after the type of ${quote(property.syntax.name)}.`;
      report(
        refused("annotation-after-constraint", member, message, move(text, member, property.end)),
      );
    }
  }

  if (declaration.kind !== "interface") {
    const owner = quote(properties.at(-1)?.syntax.name ?? "");
    for (const call of takeTrailingProse(
      properties,
      [...header.annotations, ...typeAnnotations],
      text,
    )) {
      giveToType(
        call,
        "trailing-annotation",
        `This annotation seems meant for the type, but the engine attaches it to the property ${owner}.`,
      );
    }
  }
  return { properties, constraints, typeAnnotations };
}
