// What the review reads from and writes to the schema file and its approvals.
import { setTimeout } from "node:timers/promises";
import type { Suggestion } from "../../src/diff/index.js";
import {
  approvalsPath,
  encode,
  removeApprovals,
  replaceFile,
  type Progress,
} from "../../src/io/index.js";
import { printHint } from "../../src/language/index.js";
import type { Plan } from "../../src/plan/index.js";
import {
  approvePlans,
  compareGraph,
  planGraph,
  proposedOf,
  saveApprovals,
  type GraphInput,
  type PlanOptions,
} from "../../src/project/index.js";
import { applyEdits, InputError, type Source } from "../../src/support/index.js";
import type { Effect } from "./reducer.js";

export interface EffectResult {
  readonly message: string;
  /** The entity to select in the next plan. */
  readonly focus?: string;
}

export interface ReviewFiles {
  readonly paths: readonly string[];
  plan(progress?: Progress): Promise<Plan>;
  /** Carries out an effect on the plan that the user sees. */
  perform(effect: Effect, plan: Plan | undefined): EffectResult;
}

interface WrittenHint {
  readonly before: Buffer;
  readonly after: Buffer;
  readonly candidate: Suggestion;
}

const SAVE_MS = 200;

/** Many editors empty a file before they write it. Planned then, it would seem to drop everything. */
async function onceSaved(input: GraphInput): Promise<Source> {
  const proposed = proposedOf(input);
  if (proposed.text !== "") return proposed;
  await setTimeout(SAVE_MS);
  return proposedOf(input);
}

export function openFiles(input: GraphInput, options: PlanOptions): ReviewFiles {
  const approvals = approvalsPath(input.path);
  const written: WrittenHint[] = [];
  let latest: Plan | undefined;

  function writeHint(candidate: Suggestion, { schemas }: Plan): EffectResult {
    const { source } = schemas.after;
    const edited = { ...source, text: applyEdits(source.text, [candidate.edit]) };
    // A hint that would make the schema invalid throws here, before anything is written.
    compareGraph(input, edited, options);
    const hint = { before: encode(source), after: encode(edited), candidate };
    replaceFile(input.path, hint.after, hint.before);
    written.push(hint);
    return {
      message: `Wrote ${printHint(candidate.renameFrom)} on line ${candidate.location.line}. u undoes it.`,
    };
  }

  function undoHint(): EffectResult {
    const hint = written.at(-1);
    if (!hint) throw new InputError("There is no written hint to undo.");
    replaceFile(input.path, hint.before, hint.after);
    written.pop();
    return {
      message: `Removed ${printHint(hint.candidate.renameFrom)}.`,
      focus: hint.candidate.droppedEntity,
    };
  }

  return {
    paths: [input.path, approvals],
    async plan(progress) {
      const proposed = await onceSaved(input);
      const known = latest?.schemas.after.source;
      const plan =
        latest && known?.text === proposed.text && known.encoding === proposed.encoding
          ? latest
          : await planGraph(input, proposed, options, progress);
      latest = plan;
      return approvePlans([[input, plan]])[0]?.plan ?? plan;
    },
    perform(effect, plan) {
      if (effect.kind === "approve" && plan) {
        saveApprovals({ id: input.id, plan }, [effect.change], effect.reason);
        return {
          message: `Approved${effect.change.inPlace ? "" : ", though the engine still refuses it"}. Saved in ${approvals}.`,
        };
      }
      if (effect.kind === "withdraw") {
        removeApprovals(approvals, effect.change.approval ? [effect.change.approval] : []);
        return { message: "The approval is withdrawn." };
      }
      return effect.kind === "rename" && plan ? writeHint(effect.candidate, plan) : undoHint();
    },
  };
}
