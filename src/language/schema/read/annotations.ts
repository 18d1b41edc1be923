import type { CallSyntax } from "../../../../grammar/schema/tree.js";
import {
  didYouMean,
  error,
  nearest,
  quote,
  refused,
  sortedSet,
  suspect,
} from "../../../support/index.js";
import { stringLiteral } from "../../parser/strings.js";
import type { Annotations, Embed, Hint, Mark, MarkKind } from "../model.js";
import { readArguments, valueOf } from "./arguments.js";
import { inFile, type Reader } from "./reader.js";

const KNOWN = ["key", "unique", "index", "embed", "description", "instruction", "rename_from"];

/**
 * The engine knows these annotations only in the form shown. It treats any other form as a custom
 * annotation.
 */
const USAGE = new Map([
  ["range", "@range(property, min..max) in a node's body"],
  ["check", '@check(property, "pattern") in a node\'s body'],
  ["card", "@card(min..max) after an edge's endpoints"],
]);

const NONE: Annotations = {
  description: undefined,
  instruction: undefined,
  custom: [],
  hint: undefined,
  marks: [],
  embed: undefined,
};

const isMark = (name: string): name is MarkKind =>
  name === "key" || name === "unique" || name === "index";

/** Whether an annotation only makes sense on a property. */
export const needsProperty = ({ name }: CallSyntax): boolean => isMark(name) || name === "embed";

function readText(call: CallSyntax, reader: Reader): string | undefined {
  const { value, options } = readArguments(call, reader);
  if (options[0] && call.name === "rename_from")
    reader.report(
      error(
        "invalid-argument",
        options[0],
        "@rename_from takes only the old name. Remove this option.",
      ),
    );
  else if (options[0])
    reader.report(
      suspect(
        "ignored-option",
        options[0],
        `@${call.name} has no options, so this option does nothing.`,
      ),
    );
  if (value !== undefined && /\P{White_Space}/u.test(value)) return value;
  reader.report(
    error(
      "empty-annotation",
      call,
      `@${call.name} needs a value that is not empty or blank, as in @${call.name}("…").`,
    ),
  );
  return undefined;
}

const readMark = (kind: MarkKind, { start, end }: CallSyntax, { offset }: Reader): Mark => ({
  kind,
  start: start + offset,
  end: end + offset,
});

function readHint(call: CallSyntax, reader: Reader): Hint | undefined {
  const name = readText(call, reader);
  return name === undefined ? undefined : { name, ...inFile(reader, call) };
}

function readEmbed(call: CallSyntax, reader: Reader): Embed {
  const { value: source, options } = readArguments(call, reader);
  let model: string | undefined;
  for (const { name, value } of options) {
    if (name.text === "model") model = valueOf(value);
    else
      reader.report(
        error(
          "embed-option",
          name,
          `@embed has no option ${quote(name.text)}. It takes a source and a model: @embed("body", model="name").`,
        ),
      );
  }
  if (source === undefined) {
    reader.report(
      refused(
        "embed-without-source",
        call,
        'The engine refuses @embed with no source. Name the text property, as in @embed("body").',
      ),
    );
  }
  return { source, model, ...inFile(reader, call) };
}

function checkCustomName(call: CallSyntax, { report }: Reader): void {
  const { name } = call;
  const usage = USAGE.get(name);
  if (/^[A-Z]/.test(name)) {
    report(
      error(
        "name-case",
        call,
        `An annotation's name must start with a lower-case letter.${didYouMean(name, KNOWN)}`,
      ),
    );
  } else if (usage) {
    report(
      suspect(
        "misspelt-annotation",
        call,
        `Written this way, @${name} is a custom annotation and enforces nothing. Write ${usage}.`,
      ),
    );
  } else {
    const near = nearest(name, [...KNOWN, ...USAGE.keys()], 2);
    const effect =
      near === "rename_from" ? "so a rename would be planned as a drop" : "which does nothing";
    if (near)
      report(
        suspect(
          "misspelt-annotation",
          call,
          `@${name} is a custom annotation, ${effect}. Did you mean @${near}?`,
        ),
      );
  }
}

function readCustom(call: CallSyntax, reader: Reader): string {
  checkCustomName(call, reader);
  const { value, options } = readArguments(call, reader);
  if (value === undefined && options[0]) {
    reader.report(
      error(
        "invalid-argument",
        options[0],
        `@${call.name} needs a value before its options, as in @${call.name}("value", ${options[0].name.text}=…).`,
      ),
    );
  }
  const named = sortedSet(
    options.map((option) => `${option.name.text}=${stringLiteral(valueOf(option.value))}`),
  );
  return value === undefined
    ? `@${call.name}`
    : `@${call.name}(${[stringLiteral(value), ...named].join(", ")})`;
}

export function readAnnotations(
  calls: readonly CallSyntax[],
  owner: "type" | "property",
  reader: Reader,
): Annotations {
  if (calls.length === 0) return NONE;
  let { description, instruction, hint, embed, marks } = NONE;
  const custom: string[] = [];
  const seen: string[] = [];
  for (const call of calls) {
    const { name } = call;
    if (!KNOWN.includes(name)) {
      custom.push(readCustom(call, reader));
    } else if (seen.includes(name)) {
      reader.report(error("duplicate-annotation", call, `@${name} is given twice.`));
    } else if (owner === "type" && needsProperty(call)) {
      reader.report(
        error(
          "misplaced-annotation",
          call,
          `@${name} belongs to a property. Write it after the property's type.`,
        ),
      );
    } else {
      seen.push(name);
      if (isMark(name)) marks = marks.concat(readMark(name, call, reader));
      else if (name === "embed") embed = readEmbed(call, reader);
      else if (name === "rename_from") hint = readHint(call, reader);
      else if (name === "description") description = readText(call, reader);
      else instruction = readText(call, reader);
    }
    if (name === "instruction" && owner === "property") {
      reader.report(
        refused(
          "property-instruction",
          call,
          "The engine refuses @instruction on a property. Move the text to its @description, or to the type's @instruction.",
        ),
      );
    }
  }
  return {
    description,
    instruction,
    custom: custom.length > 0 ? sortedSet(custom) : NONE.custom,
    hint,
    marks,
    embed,
  };
}
