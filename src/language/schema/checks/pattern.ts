import { clip, error, quote, suspect } from "../../../support/index.js";
import { patternProblem } from "../../pattern.js";
import { printValueType } from "../print.js";
import type { SchemaCheck } from "./scope.js";

/** `@check` tests a node's text against a pattern that compiles. */
export const validCheck: SchemaCheck = ({ kind, constraints, properties }, { report }) => {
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
          `@check needs a string or an enum, but ${quote(property.name)} is ${type}.`,
        ),
      );
    }
    const problem = patternProblem(check.pattern);
    if (problem !== undefined)
      report(
        suspect("invalid-pattern", check, `The engine cannot compile this pattern: ${problem}.`),
      );
  }
};
