// Carries out the actions that a run has left, and records each in its journal.
import type { Ledger } from "../../data/index.js";
import { failureOf, replacePrivateFile, whileBusy, type RecordedAction } from "../../io/index.js";
import {
  schemaAtBackfill,
  splitMark,
  withMark,
  type ApplyStage,
  type Mark,
  type MigrationAction,
} from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { dataArguments } from "../convert/options.js";
import { timeoutOf } from "../settings/settings.js";
import { WORK_FILES } from "../convert/work-files.js";
import { convertRows } from "./convert.js";
import { embedVectors } from "./embed.js";
import { exportAgain, exportBranches, exportGraph } from "./export.js";
import { FIRST_STAGE_FILE } from "./first-journal.js";
import { buildIndexes } from "./indexes.js";
import { placeOf, writtenGraph, type Job } from "./job.js";
import { checkOldGraph, otherWriter, watchHead, type HeadWatch } from "./other-writers.js";
import { hasBegunWriting } from "./progress.js";
import { prove, type Proof } from "./prove.js";
import { elsewhereStep, forceStep } from "./remedies.js";

const APPLIES: Record<ApplyStage, string> = {
  whole: "Apply the schema.",
  open: "Mark the graph as being migrated, and prepare its schema for the converted rows.",
  finish: "Apply the proposed schema.",
  close: "Remove the mark.",
};

function markOf({ state, run, migration, options }: Job): Mark {
  const { id, fingerprint, loads = [] } = run.journal();
  const accepted = migration.comparison.schemas.before.source.text;
  const own = { id, fingerprint, options: dataArguments(options), accepted };
  return state.mark ?? { ...own, loads: loads.length, place: placeOf(run) };
}

/** Writes the schema of one apply, and gives its path. */
function schemaFile(stage: ApplyStage, job: Job): string {
  const { migration, run } = job;
  const { comparison } = migration;
  if (stage === "open" && run.journal().isUpgraded) return run.path(FIRST_STAGE_FILE);
  const schema =
    stage === "open" && migration.kind !== "rebuild"
      ? schemaAtBackfill(migration.timing, comparison)
      : comparison.schemas.after;
  const isMarked = stage === "open" || stage === "finish";
  const file = run.path(isMarked ? `${stage}.pg` : WORK_FILES.proposed);
  replacePrivateFile(
    file,
    isMarked ? withMark(schema.source.text, markOf(job)) : schema.source.text,
  );
  return file;
}

/**
 * Records the graph's head for the first export. Others may have written until the user confirmed, so the
 * head is read again.
 */
async function noteHead(job: Job, watch: HeadWatch): Promise<void> {
  const { site, state, run, progress, name } = job;
  const [{ id }] = await site.graph.commits(1);
  if (id !== state.commits[0].id) {
    const { source, mark } = splitMark({ name, text: (await site.graph.schema()).text });
    if (progress || mark || source.text !== state.schema.text)
      throw otherWriter({ ...job, destination: undefined }, "since the plan was made");
  }
  if (!job.destination) await watch.advance(id);
  run.record({ head: id });
}

function wrongResult({ run, options, destination, name }: Job, { faults }: Proof): InputError {
  const kept = run.has(WORK_FILES.export)
    ? ` The export from before the migration is ${run.path(WORK_FILES.export)}.`
    : "";
  const remedy = destination
    ? elsewhereStep(
        options,
        `Do not use the new graph. ${name} is untouched, so you can rebuild it to another path:`,
      )
    : forceStep(
        options,
        "Check those rows. If someone else wrote them, or once you have corrected them, finish the migration:",
      );
  return new InputError(`The result is wrong: ${listed(faults)}.${kept}`, {
    remedies: options.rehearse ? [] : [remedy],
  });
}

export interface Executed {
  /** The actions that this process ran. */
  readonly actions: readonly MigrationAction[];
  readonly proof: Proof;
  /** The path of a second export, if this run made one. */
  readonly laterExport: string | undefined;
}

/** The two halves of a run. A cluster checks the rows of all its graphs before it writes to any. */
export interface Execution {
  /** Runs the actions before the first write. Returns the rows that do not fit the schema, if any. */
  checkRows(): Promise<readonly LocatedViolation[] | undefined>;
  write(): Promise<Executed>;
}

export function startExecution(job: Job): Execution {
  const { run, listener, migration, destination, options } = job;
  const graph = writtenGraph(job);
  const watch = watchHead(job);
  const actions: MigrationAction[] = [];
  let stored: ReadonlyMap<string, number> | undefined;
  let ledger: Ledger | undefined;
  let proof: Proof = { faults: [], shiftedFloats: 0 };
  let index = 0;
  let laterExport: string | undefined;

  const setState = (state: RecordedAction["state"], lastHead = run.journal().lastHead): void =>
    run.record({
      lastHead,
      actions: run.journal().actions.map((one, at) => (at === index ? { ...one, state } : one)),
    });
  const checkSource = (): Promise<void> =>
    destination ? checkOldGraph(job) : watch.check("during the export");

  /**
   * Runs one write, and returns whether someone else wrote at the same time. `write` returns its commit, if
   * the engine reports one.
   */
  async function writing(
    description: string,
    write: () =>
      Promise<{ readonly id: string; readonly parent?: string } | undefined> | Promise<void>,
  ): Promise<boolean> {
    await watch.check("since the export");
    listener.step(description);
    const before = watch.head();
    const { action, state } = run.journal().actions[index] ?? {};
    let tries = 0;
    async function attempt(): Promise<Awaited<ReturnType<typeof write>>> {
      if (tries++ > 0) await watch.check("while the engine was busy");
      setState("begun", before);
      try {
        return await write();
      } catch (thrown) {
        // Only for `optimize` can the engine be wrong when it says that it wrote nothing.
        if (failureOf(thrown)?.effects === "none" && action !== "optimize") setState(state);
        throw thrown;
      }
    }
    const commit = await whileBusy(attempt, timeoutOf(options.settings), () =>
      listener.wait("The engine is busy, so this step waits and tries again."),
    );
    const writes = await watch.advance(commit?.id);
    const isRaced = commit ? commit.parent !== before : writes > 1;
    // After a race the journal keeps the earlier head, so that the next run also sees the other write.
    setState("done", isRaced && action !== "optimize" ? before : watch.head());
    return isRaced;
  }

  async function verify(): Promise<void> {
    const { expected } = run.journal();
    if (!expected) throw new Error("A migration has no expected rows to verify.");
    listener.step("Compare the result with the expected rows.");
    await watch.advance();
    const { schemas, engine } = migration.comparison;
    const { progress } = listener;
    proof = await prove({
      graph,
      schema: schemas.after,
      release: engine.release,
      run,
      expected,
      ledger,
      progress,
    });
    if ((await watch.advance()) > 0)
      throw otherWriter(
        job,
        "while the result was compared",
        "That write is kept, but the result cannot be verified.",
      );
    if (destination) await checkOldGraph(job).then(() => exportBranches(job));
    if (proof.faults.length > 0 && !job.isForced) throw wrongResult(job, proof);
  }

  /** Performs one action. Returns the rows that do not fit the schema, if any. */
  async function perform(step: MigrationAction): Promise<readonly LocatedViolation[] | undefined> {
    switch (step.action) {
      case "export":
        await noteHead(job, watch);
        stored = await exportGraph(job, checkSource);
        break;
      case "convert": {
        const outcome = await convertRows(job, stored);
        if ("violations" in outcome) return outcome.violations;
        ledger = outcome.ledger;
        break;
      }
      case "embed":
        await embedVectors(job);
        break;
      case "init":
        await checkOldGraph(job);
        await exportBranches(job);
        listener.step(
          `${destination?.claim() ? "Clear what an earlier run left half made, and create" : "Create"} the new graph at ${options.to ?? ""}.`,
        );
        setState("begun");
        await destination?.create(schemaFile("whole", job), run.journal().id);
        await watch.advance();
        setState("done", watch.head());
        break;
      case "apply": {
        const file = schemaFile(step.stage, job);
        if (await writing(APPLIES[step.stage], () => graph.apply(file)))
          reportRacedApply(step.stage, job);
        break;
      }
      case "load": {
        const { loads = [], maxBytes } = run.journal();
        const file = run.path(loads[step.piece - 1] ?? "");
        // A second overwrite would erase the first.
        const mode = destination && step.piece === 1 ? "overwrite" : "merge";
        const part = loads.length > 1 ? `, part ${step.piece} of ${loads.length}` : "";
        if (
          await writing(`Load the converted rows${part}.`, () =>
            graph.load({ mode, file, maxBytes }),
          )
        )
          throw otherWriter(
            job,
            "just before a load",
            `The load replaces complete rows, so it may have overwritten that write for the rows in ${file}. The graph's history still holds the write.`,
          );
        break;
      }
      case "optimize":
        if (!graph.lacksOptimize) await writing("Build the indexes.", () => buildIndexes(job));
        break;
      case "verify":
        await verify();
        break;
    }
    return undefined;
  }

  async function performWhile(
    isDue: (action: MigrationAction) => boolean,
  ): Promise<readonly LocatedViolation[] | undefined> {
    // The conversion replaces the actions that come after it, so the list is read again each time.
    for (let step; (step = run.journal().actions[index]); index++) {
      const { state, ...action } = step;
      if (state === "done") continue;
      if (!isDue(action)) return undefined;
      const violations = await perform(action);
      if (violations) return violations;
      if (run.journal().actions[index]?.state !== "done") setState("done");
      if (action.action !== "optimize" || !graph.lacksOptimize) actions.push(action);
    }
    return undefined;
  }

  return {
    async checkRows() {
      if (needsLaterExport(job)) laterExport = await exportAgain(job, checkSource);
      // Computing vectors costs money, so with an unknown engine it waits until the rehearsal has passed.
      const reads = ["export", "convert", ...(job.site.untried ? [] : ["embed"])];
      return performWhile(({ action }) => reads.includes(action));
    },
    async write() {
      const { untried } = job.site;
      // It is too late to rehearse once the graph is half migrated.
      if (untried && !job.progress && !hasBegunWriting(run.journal())) {
        listener.step(
          `Rehearse on a copy, because the planner does not know engine ${untried.version}.`,
        );
        await untried.rehearse(run.path(WORK_FILES.trial));
      }
      await performWhile(() => true);
      return { actions, proof, laterExport };
    },
  };
}

/**
 * Whether a second export is needed: the first one may lack what someone else wrote, or it is gone while a
 * remaining action can still lose rows.
 */
function needsLaterExport({ run, destination, options }: Job): boolean {
  const { actions } = run.journal();
  const isExported = actions.some(({ action, state }) => action === "export" && state === "done");
  const canLoseRows = actions.some(
    (one) =>
      !one.state && (one.action === "load" || (one.action === "apply" && one.stage !== "close")),
  );
  return (
    !destination &&
    isExported &&
    (options.force === true || (canLoseRows && !run.has(WORK_FILES.export)))
  );
}

/** Reports a write that raced with an apply. The apply that only removes the mark cannot lose data. */
function reportRacedApply(stage: ApplyStage, job: Job): void {
  if (stage === "close") return;
  throw otherWriter(
    job,
    "just as the schema was applied",
    "The schema is applied. If that dropped values which the other writer had written, no export has them, but the graph's history holds them.",
  );
}
