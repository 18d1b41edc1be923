import type { ArgumentSyntax, CallSyntax } from "../../../../grammar/schema/tree.js";
import type { Word } from "../../../../grammar/tokens.js";
import { error, normalizeBound, sortedSet } from "../../../support/index.js";
import { stringValue } from "../../parser/strings.js";
import type { Constraint, Property } from "../model.js";
import { upperBound } from "./header.js";
import { inFile, type Reader } from "./reader.js";

/** Gives a written member's name in the model: bare `src` can mean `@src`. */
export type MemberName = (written: string) => string;

type Details = Pick<Constraint, "min" | "max" | "pattern">;

const USAGE: Record<string, string> = {
  range: "@range takes a property and a range, as in @range(age, 0..150).",
  check: '@check takes a property and a pattern, as in @check(code, "^[a-z]+$").',
};

function asMember(argument: ArgumentSyntax, reader: Reader): Word | undefined {
  const isName = argument.kind === "name" || argument.kind === "field";
  return isName ? { text: argument.text, ...inFile(reader, argument) } : undefined;
}

function readDetails({ name, args }: CallSyntax, reader: Reader): Details | undefined {
  const detail = args.length === 2 ? args[1] : undefined;
  if (name === "check")
    return detail?.kind === "string" ? { pattern: stringValue(detail.text) } : undefined;
  if (name !== "range") return {};
  if (detail?.kind !== "range") return undefined;
  const [min, max] = [detail.min, upperBound(detail.max, reader)].map(
    (bound) => bound && normalizeBound(bound.text),
  );
  return { min, max };
}

export function readConstraint(
  call: CallSyntax,
  memberName: MemberName,
  reader: Reader,
): Constraint | undefined {
  const usage = USAGE[call.name];
  const written = (usage ? call.args.slice(0, 1) : call.args).map((argument) =>
    asMember(argument, reader),
  );
  const details = readDetails(call, reader);
  if (!details || !written.every((member) => member !== undefined)) {
    const message =
      usage ?? `@${call.name}(…) takes property names without quotes, as in @${call.name}(a, b).`;
    reader.report(error("invalid-constraint", call, message));
    return undefined;
  }
  const members = sortedSet(written.map(({ text }) => memberName(text)));
  return {
    kind: call.name as Constraint["kind"],
    members,
    written,
    isMark: false,
    ...details,
    ...inFile(reader, call),
  };
}

/** A property's marks count as constraints of its type too. */
export function addMarkConstraints(
  { name, annotations }: Property,
  constraints: Constraint[],
): void {
  for (const { kind, start, end } of annotations.marks) {
    constraints.push({
      kind,
      members: [name],
      written: [{ text: name, start, end }],
      isMark: true,
      start,
      end,
    });
  }
}
