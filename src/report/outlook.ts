// What a migration would do to the graph as a whole.
import { openRenames, type Change, type Plan } from "../plan/index.js";
import { engineAnswer } from "./phrases.js";

export interface Outlook {
  /** This is empty if there is nothing to say. */
  readonly summary: string;
  /** The changes that force a rebuild, without those that recording the likely renames takes away. */
  readonly forcedBy: readonly Change[];
  readonly caveats: readonly string[];
}

/** Whether the engine takes the plan as predicted, so that its answer needs no sentence. */
export const isAccepted = ({ supported, removal, objections, unfinished }: Plan): boolean =>
  supported && !removal && !unfinished && objections.length === 0;

/** Says nothing of a route that recording the likely renames would change, unless the user asks for all. */
export function outlookOf(plan: Plan, isVerbose = false): Outlook {
  const { route, unfinished, needsHints, queries } = plan;
  if (unfinished) return { summary: engineAnswer(plan), forcedBy: [], caveats: [] };
  const isIdle = route.kind === "none" && isAccepted(plan) && !queries?.removed.length;
  if (isIdle || (needsHints && !isVerbose && plan.objections.length === 0))
    return { summary: "", forcedBy: [], caveats: [] };
  const answer = isAccepted(plan) ? "" : engineAnswer(plan);
  // The caveats would advise copying the data that a rename keeps.
  const { likely, lessSure } = openRenames(plan);
  const caveats = likely.length + lessSure.length > 0 && !isVerbose ? [] : route.caveats;
  const forcedBy = route.forcedBy.filter(({ id }) => isVerbose || !plan.explained.has(id));
  return { summary: `${answer} ${route.summary}`.trim(), forcedBy, caveats };
}
