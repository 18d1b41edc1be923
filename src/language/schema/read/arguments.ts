// annotation := "@" name [ "(" value { "," name "=" literal } ")" ]
import type { CallSyntax, OptionSyntax, ValueSyntax } from "../../../../grammar/schema/tree.js";
import { clip, error, quote, refused, replace } from "../../../support/index.js";
import { stringLiteral, stringValue } from "../../parser/strings.js";
import type { Reader } from "./reader.js";

export interface Arguments {
  readonly value: string | undefined;
  readonly options: readonly OptionSyntax[];
}

export function valueOf({ kind, text }: ValueSyntax): string {
  if (kind === "string") return stringValue(text);
  return kind === "number" ? text.replaceAll("_", "") : text;
}

function checkValue(call: CallSyntax, value: ValueSyntax, { report }: Reader): void {
  const needsQuotes = value.kind === "string" ? false : /^[A-Z@-]/.test(value.text);
  if (!needsQuotes) return;
  const literal = stringLiteral(value.text);
  const advice = `Write @${call.name}(${clip(literal, 60)}).`;
  if (call.name === "rename_from" && value.kind === "name") {
    report(
      refused("unquoted-hint", value, `The engine refuses a type name without quotes. ${advice}`, [
        replace(value, literal),
      ]),
    );
  } else {
    report(error("invalid-argument", value, `This value needs quotes. ${advice}`));
  }
}

function checkOption({ name, separator, value }: OptionSyntax, reader: Reader): void {
  if (value.kind === "name" && value.text !== "true" && value.text !== "false") {
    reader.report(
      error(
        "invalid-argument",
        value,
        `An option's value must be a literal. Write ${name.text}=${quote(value.text)}.`,
      ),
    );
  } else if (separator === ":") {
    const gap = { start: name.end, end: value.start };
    const edits =
      reader.text.slice(gap.start, gap.end).trim() === ":" ? [replace(gap, "=")] : undefined;
    reader.report(
      refused(
        "option-colon",
        name,
        `The engine refuses ":" after an option's name. Write "${name.text}=".`,
        edits,
      ),
    );
  }
}

function extraValue(call: CallSyntax): string {
  if (call.name === "embed")
    return "@embed takes one source. To embed several properties, join their text in one property.";
  return `@${call.name} takes one value, and after it only options such as name="text".`;
}

/** `@embed(source: title)` is how the documentation spells `@embed("title")`. */
function labelledSource({ name, args: [first] }: CallSyntax): OptionSyntax | undefined {
  const isLabelled =
    name === "embed" &&
    first?.kind === "option" &&
    first.name.text === "source" &&
    first.separator === ":";
  return isLabelled ? first : undefined;
}

export function readArguments(call: CallSyntax, reader: Reader): Arguments {
  let value: string | undefined;
  const options: OptionSyntax[] = [];
  const labelled = labelledSource(call);
  for (const [index, argument] of call.args.entries()) {
    if (argument === labelled) {
      value = valueOf(argument.value);
      const message = `The engine refuses the label "source:". Write @embed(${quote(value)}).`;
      reader.report(
        refused("embed-label", argument, message, [replace(argument, stringLiteral(value))]),
      );
    } else if (argument.kind === "option") {
      checkOption(argument, reader);
      options.push(argument);
    } else if (argument.kind === "range") {
      reader.report(
        error(
          "invalid-argument",
          argument,
          `@${call.name} takes no range. Only @range and an edge's @card do.`,
        ),
      );
    } else if (index > 0) {
      reader.report(error("invalid-argument", argument, extraValue(call)));
    } else {
      checkValue(call, argument, reader);
      value = valueOf(argument);
    }
  }
  return { value, options };
}
