// What the review reads from and writes to the schema file and its approvals.
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Suggestion } from "../../src/diff/index.js";
import {
  addApprovals,
  approvalsPath,
  migrationsPath,
  removeApprovals,
  type Progress,
} from "../../src/io/index.js";
import { printHint } from "../../src/language/index.js";
import { withJointRoutes, type Change, type Plan } from "../../src/plan/index.js";
import {
  judgePlans,
  planGraph,
  planRename,
  proposedOf,
  queriesOf,
  removeSaved,
  saveApprovals,
  undoRename,
  writeRename,
  type GraphInput,
  type Settings,
} from "../../src/project/index.js";
import { counted, InputError, type Source } from "../../src/support/index.js";
import type { Effect } from "./reducer.js";

export interface EffectResult {
  readonly message: string;
  /** The entity to select in the next plan. */
  readonly focus?: string;
}

export interface ReviewFiles {
  paths(): readonly string[];
  plan(progress?: Progress): Promise<Plan>;
  /** Carries out an effect on the plan that the user sees. */
  perform(effect: Effect, plan: Plan | undefined): Promise<EffectResult>;
}

const SAVE_MS = 200;

/** Many editors empty a file before they write it. Planned then, it would seem to drop everything. */
async function onceSaved(input: GraphInput): Promise<Source> {
  const proposed = proposedOf(input);
  if (proposed.text !== "") return proposed;
  await setTimeout(SAVE_MS);
  return proposedOf(input);
}

export function openFiles(input: GraphInput, settings: Settings): ReviewFiles {
  const approvals = approvalsPath(input.path);
  /** A function that undoes each write of this review, the newest last. */
  const undoings: (() => EffectResult)[] = [];
  const migrations = migrationsPath(input.path);
  let latest: Plan | undefined;
  let latestSteps: Source | undefined;

  async function rename(candidate: Suggestion | undefined): Promise<EffectResult> {
    const picked = { ...settings, graph: input.id ?? settings.graph };
    const result = await planRename({ kind: "suggested", chosen: candidate }, picked, [input]);
    if (result.edits.length === 0)
      throw new InputError(
        result.unsure.length > 0
          ? "No rename is likely. To record a less sure one, select it and press r."
          : "There is nothing to rename.",
      );
    writeRename(result);
    undoings.push(() => {
      undoRename(result);
      return {
        message: candidate
          ? `Removed ${printHint(candidate.renameFrom)}.`
          : "The renames are undone.",
        focus: candidate?.droppedEntity,
      };
    });
    const queries = result.files.reduce((sum, file) => sum + file.queries, 0);
    const parts = [
      candidate
        ? `Wrote ${printHint(candidate.renameFrom)} on line ${candidate.location.line}`
        : counted(result.renames.length, "rename"),
      queries > 0 && counted(queries, "query", "queries"),
      result.keys.length > 0 && counted(result.keys.length, "new result key"),
    ];
    const left =
      result.unsure.length > 0
        ? ` ${counted(result.unsure.length, "less sure rename is", "less sure renames are")} left.`
        : "";
    return { message: `${parts.filter(Boolean).join(", ")}. u undoes it.${left}` };
  }

  function approve(changes: readonly Change[], reason: string, plan: Plan): EffectResult {
    const saved = saveApprovals({ id: input.id, plan }, changes, reason);
    undoings.push(() => {
      removeSaved(saved);
      return {
        message: `Withdrew ${counted(saved.length, "approval")}.`,
        focus: changes[0]?.entity,
      };
    });
    const what = changes.length > 1 ? ` ${counted(changes.length, "change")}` : "";
    const caveat = changes.every(({ inPlace }) => inPlace)
      ? ""
      : ", though the engine still refuses it";
    return { message: `Approved${what}${caveat}. Saved in ${approvals}.` };
  }

  function withdraw({ approval }: Change): EffectResult {
    const withdrawn = approval ? [approval] : [];
    removeApprovals(approvals, withdrawn);
    undoings.push(() => {
      addApprovals(approvals, withdrawn);
      return { message: "The approval is back." };
    });
    return { message: "The approval is withdrawn." };
  }

  function undo(): EffectResult {
    const result = undoings.at(-1)?.();
    if (!result) throw new InputError("There is nothing to undo.");
    undoings.pop();
    return result;
  }

  /** An approval alone must not cause an export to be read again. */
  const isCurrent = (plan: Plan, proposed: Source): boolean =>
    isDeepStrictEqual(
      [plan.schemas.after.source, plan.querySources, latestSteps],
      [proposed, queriesOf(input, settings, plan.engine.release), input.tree.read(migrations)],
    );

  return {
    paths: () => [
      input.path,
      approvals,
      migrations,
      ...(latest?.querySources?.files.map(({ source }) => source.name) ?? []),
      ...(latest?.querySources?.unread.map(({ file }) => file) ?? []),
    ],
    async plan(progress) {
      const proposed = await onceSaved(input);
      const plan =
        latest && isCurrent(latest, proposed)
          ? latest
          : await planGraph(input, proposed, settings, progress);
      latest = plan;
      latestSteps = input.tree.read(migrations);
      return withJointRoutes(judgePlans([[input, plan]], settings))[0]?.plan ?? plan;
    },
    async perform(effect, plan) {
      if (effect.kind === "approve" && plan) return approve(effect.changes, effect.reason, plan);
      if (effect.kind === "withdraw") return withdraw(effect.change);
      return effect.kind === "rename" ? await rename(effect.candidate) : undo();
    },
  };
}
