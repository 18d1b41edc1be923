// What the review reads from and writes to the schema file and its approvals.
import { setTimeout } from "node:timers/promises";
import { approverFor } from "../../src/approvals/approver.js";
import { addApprovals, approvalsPath, removeApprovals } from "../../src/approvals/file.js";
import type { Progress } from "../../src/exports/read.js";
import { replaceFile } from "../../src/files/atomic.js";
import { encode } from "../../src/files/encoding.js";
import { InputError } from "../../src/files/errors.js";
import { approvalOf } from "../../src/plan/approvals.js";
import type { Plan } from "../../src/plan/plan.js";
import { printHint } from "../../src/schema/print.js";
import type { Suggestion } from "../../src/suggest/suggest.js";
import { applyEdits } from "../../src/text/edits.js";
import type { Source } from "../../src/text/source.js";
import type { PlanOptions } from "../options.js";
import type { Job } from "../planning/jobs.js";
import { approved, compareJob, planJob, proposedOf } from "../planning/plans.js";
import type { Effect } from "./reducer.js";

export interface Done {
  readonly message: string;
  /** The entity to select in the next plan. */
  readonly focus?: string;
}

export interface ReviewFiles {
  readonly paths: readonly string[];
  plan(progress?: Progress): Promise<Plan>;
  /** Carries out an effect on the plan that the user sees. */
  perform(effect: Effect, plan: Plan | undefined): Done;
}

interface WrittenHint {
  readonly before: Buffer;
  readonly after: Buffer;
  readonly candidate: Suggestion;
}

const SAVE_MS = 200;

/** Many editors empty a file before they write it. Planned then, it would seem to drop everything. */
async function onceSaved(job: Job): Promise<Source> {
  const proposed = proposedOf(job);
  if (proposed.text !== "") return proposed;
  await setTimeout(SAVE_MS);
  return proposedOf(job);
}

export function openFiles(job: Job, options: PlanOptions): ReviewFiles {
  const approvals = approvalsPath(job.path);
  const written: WrittenHint[] = [];
  let latest: Plan | undefined;

  function writeHint(candidate: Suggestion, { schemas }: Plan): Done {
    const { source } = schemas.after;
    const edited = { ...source, text: applyEdits(source.text, [candidate.edit]) };
    // A hint that would make the schema invalid throws here, before anything is written.
    compareJob(job, edited, options);
    const hint = { before: encode(source), after: encode(edited), candidate };
    replaceFile(job.path, hint.after, hint.before);
    written.push(hint);
    return {
      message: `Wrote ${printHint(candidate.renameFrom)} on line ${candidate.location.line}. u undoes it.`,
    };
  }

  function undoHint(): Done {
    const hint = written.at(-1);
    if (!hint) throw new InputError("There is no written hint to undo.");
    replaceFile(job.path, hint.before, hint.after);
    written.pop();
    return {
      message: `Removed ${printHint(hint.candidate.renameFrom)}.`,
      focus: hint.candidate.droppedEntity,
    };
  }

  return {
    paths: [job.path, approvals],
    async plan(progress) {
      const proposed = await onceSaved(job);
      const known = latest?.schemas.after.source;
      const plan =
        latest && known?.text === proposed.text && known.encoding === proposed.encoding
          ? latest
          : await planJob(job, proposed, options, progress);
      latest = plan;
      return approved(plan, job);
    },
    perform(effect, plan) {
      if (effect.kind === "approve") {
        addApprovals(approvals, [
          approvalOf(effect.change, { reason: effect.reason, by: approverFor(job.path) }),
        ]);
        return {
          message: `Approved${effect.change.inPlace ? "" : ", though the engine still refuses it"}. Saved in ${approvals}.`,
        };
      }
      if (effect.kind === "withdraw") {
        removeApprovals(approvals, [effect.change.id]);
        return { message: "The approval is withdrawn." };
      }
      return effect.kind === "rename" && plan ? writeHint(effect.candidate, plan) : undoHint();
    },
  };
}
