import { typeOf, type Difference } from "../differ/difference.js";
import { groupBy } from "../text/lists.js";
import type { Step } from "./step.js";

interface Predicted {
  readonly difference: Difference;
  readonly steps: readonly Step[];
}

const isConstraintStep = (step: Step): boolean =>
  step.kind === "add_constraint" ||
  (step.kind === "unsupported_change" && !step.entity.includes("."));

/** One list, as the engine prints it: a step that several differences share comes once. */
export function mergeSteps(predicted: readonly Predicted[]): Step[] {
  return [...groupBy(predicted, ({ difference }) => typeOf(difference)).values()].flatMap(
    (group) => {
      const [early, late]: [Step[], Step[]] = [[], []];
      for (const { difference, steps } of group) {
        const hasConstraints = "slots" in difference || "slot" in difference;
        // A type's constraints follow its properties, which they may name.
        for (const step of steps)
          (hasConstraints && isConstraintStep(step) ? late : early).push(step);
      }
      const all = [...early, ...late];
      return all.length === 1
        ? all
        : [...new Map(all.map((step) => [JSON.stringify(step), step])).values()];
    },
  );
}
