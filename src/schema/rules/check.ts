import { readPattern } from "../../pattern/syntax.js";
import { error, suspect } from "../../text/diagnostics.js";
import { clip, quote } from "../../text/words.js";
import { printValueType } from "../print.js";
import type { Rule } from "./rule.js";

/** `@check` tests a node's text against a pattern that compiles. */
export const validCheck: Rule = ({ kind, constraints, properties }, { report }) => {
  for (const check of constraints) {
    if (check.pattern === undefined) continue;
    const property = properties.get(check.members[0] ?? "");
    if (kind === "edge") {
      report(error("invalid-constraint", check, "An edge cannot have a @check."));
    } else if (property && property.type.scalar !== "String") {
      const type = clip(printValueType(property.type), 40);
      report(
        error(
          "invalid-constraint",
          check,
          `@check needs a string or an enum, and ${quote(property.name)} is ${type}.`,
        ),
      );
    }
    const reading = readPattern(check.pattern);
    if ("problem" in reading)
      report(
        suspect(
          "invalid-pattern",
          check,
          `The engine cannot compile this pattern: ${reading.problem}.`,
        ),
      );
  }
};
