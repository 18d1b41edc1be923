import type { FileEdit } from "../io/index.js";
import { hintsPassed, type GraphPlan } from "../plan/index.js";
import { applyEdits, groupBy, remove } from "../support/index.js";
import { planEverywhere } from "./environments.js";
import { fileEdit } from "./rename.js";
import type { Settings } from "./settings/settings.js";

export interface PrunedHints {
  readonly removed: readonly {
    readonly entity: string;
    readonly from: string;
    readonly file: string;
  }[];
  readonly kept: number;
  readonly edits: readonly FileEdit[];
}

/**
 * Finds the rename hints that can be removed, and writes nothing. It throws unless every environment, and
 * every graph that shares a file, can be read.
 */
export async function planPruning(settings: Settings): Promise<PrunedHints> {
  const plans = await planEverywhere(settings);
  const files = [
    ...groupBy(
      plans.filter(({ plan }) => !plan.removal),
      ({ plan }) => plan.schemas.after.source.name,
    ).values(),
  ]
    .filter(
      (group) =>
        settings.subject.config === undefined ||
        group.some(({ id }) => (settings.graph ?? id) === id),
    )
    .map((group) => {
      const { source } = (group[0] as GraphPlan).plan.schemas.after;
      const verdicts = group.map(({ plan }) => hintsPassed(plan));
      const all = [...(verdicts[0]?.values() ?? [])];
      const spent = all.filter(({ hint }) =>
        verdicts.every((one) => one.get(hint.start)?.isPassed),
      );
      return { source, spent, kept: all.length - spent.length };
    });
  return {
    removed: files.flatMap(({ source, spent }) =>
      spent.map(({ entity, hint }) => ({ entity, from: hint.name, file: source.name })),
    ),
    kept: files.reduce((sum, { kept }) => sum + kept, 0),
    edits: files.flatMap(({ source, spent }) =>
      fileEdit(source, {
        ...source,
        text: applyEdits(
          source.text,
          spent.map(({ hint }) => remove(source.text, hint)),
        ),
      }),
    ),
  };
}
