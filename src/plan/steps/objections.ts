// Compares this planner's prediction with what the engine's own planner answered.
import { entityName, isReadable } from "../../language/index.js";
import { clip } from "../../support/index.js";
import { discardsData } from "../changes/change.js";
import type { Comparison } from "../changes/compare.js";
import { unsupported, type EngineStep } from "./engine-step.js";

/** The engine's steps, or its error message if it refused to plan. */
export type EngineVerdict =
  { readonly steps: readonly EngineStep[] } | { readonly failure: string };

/** Something that the engine would do, and that the plan did not predict. */
export interface Objection {
  readonly kind: "refusal" | "drop";
  readonly message: string;
  readonly step: EngineStep;
}

function droppedBy(step: EngineStep): string | undefined {
  if (step.kind === "drop_type")
    return step.type_kind === "interface" ? undefined : `${step.type_kind}:${step.name}`;
  return step.kind === "drop_property" && step.type_kind !== "interface"
    ? `${step.type_kind}:${step.type_name}.${step.property_name}`
    : undefined;
}

export function objectionsOf(verdict: EngineVerdict, comparison: Comparison): Objection[] {
  const { changes } = comparison;
  const isExpected = !isReadable(comparison) || changes.some(({ inPlace }) => !inPlace);
  const steps = "steps" in verdict ? verdict.steps : [unsupported("schema", verdict.failure)];
  const listedDrops = new Set(changes.filter(discardsData).map(({ entity }) => entity));
  return steps.flatMap((step): Objection[] => {
    const dropped = droppedBy(step);
    if (dropped !== undefined && !listedDrops.has(dropped))
      return [
        {
          kind: "drop",
          step,
          message: `The engine would drop ${entityName(dropped)}, which this plan does not list.`,
        },
      ];
    if (step.kind !== "unsupported_change" || isExpected) return [];
    const subject = "steps" in verdict ? entityName(step.entity) : "the file";
    return [
      {
        kind: "refusal",
        step,
        message: `The engine refuses ${subject}, which this plan did not predict. The engine said: ${clip(step.reason, 400)}`,
      },
    ];
  });
}
