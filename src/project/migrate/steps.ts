// Runs a migration from wherever its journal stands.
import { join } from "node:path";
import { rowsToLoad, startLedger, type Ledger, type TypeCount } from "../../data/index.js";
import {
  exportReader,
  makeFolder,
  newestCommits,
  piecePaths,
  replaceFile,
  shownSchema,
  type JournalConversion,
} from "../../io/index.js";
import {
  backfillTail,
  EMBED_MODEL,
  engineArguments,
  rebuildTail,
  schemaAtBackfill,
  sentenceOf,
  type RouteAction,
} from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { InputError } from "../../support/index.js";
import { embedRunsOf, runConversion } from "../convert/run.js";
import type { Migration } from "./options.js";
import { computedVectors, prove } from "./prove.js";
import { WORK_FILES } from "./work.js";
import { otherWriter } from "./writers.js";
import { writeOnce } from "./writes.js";

async function exportGraph(migration: Migration): Promise<void> {
  const { work, graph, plan, listener } = migration;
  const file = work.path(WORK_FILES.export);
  if (WORK_FILES.export in work.journal().files) return;
  listener.step(`Export the graph to ${file}.`);
  work.record({ head: newestCommits(graph)[0] });
  if (shownSchema(graph) !== plan.schemas.before.source.text)
    throw otherWriter(migration, "since the plan was made", "");
  await migration.execute(["export", ...graph.args], { into: file });
  work.record({}, file);
}

const loadedFile = ({ work, timing }: Migration): string =>
  work.path(timing ? WORK_FILES.backfill : WORK_FILES.converted);

/** Gives the rows that do not fit, if there are any. */
async function convertRows(
  migration: Migration,
  ledger: Ledger,
): Promise<readonly LocatedViolation[] | undefined> {
  const { work, plan, timing, options, listener } = migration;
  listener.step("Convert the rows, and check each against the proposed schema.");
  const whole = work.path(WORK_FILES.converted);
  const backfill = timing && {
    file: loadedFile(migration),
    schema: schemaAtBackfill(timing, plan),
  };
  const input = exportReader([work.path(WORK_FILES.export)], true);
  const outcome = await runConversion(
    plan,
    options,
    input,
    { whole, backfill, see: ledger.expect, force: true },
    listener,
  );
  if ("violations" in outcome) return outcome.violations;
  const { result, converted } = outcome;
  if (!timing && result.blobUris > 0)
    throw new InputError(
      "A standalone graph cannot load a blob that is a URI, so nothing is written.",
    );
  const conversion = {
    rows: rowsToLoad(result.measure),
    pieces: converted.pieces?.length,
    maxBytes: converted.maxBytes,
    embeds: converted.runs.length > 0,
    counts: result.counts,
  };
  work.record({ conversion }, whole, loadedFile(migration), ...(converted.pieces ?? []));
  return undefined;
}

function actionsOf(
  migration: Migration,
  { rows, pieces, maxBytes, embeds }: JournalConversion,
): RouteAction[] {
  const { plan, options, timing, target, work } = migration;
  const out = loadedFile(migration);
  const converted = {
    out,
    runs: embeds ? embedRunsOf(plan, options) : [],
    pieces: pieces === undefined ? undefined : piecePaths(out, pieces),
    maxBytes,
  };
  const actions = timing
    ? backfillTail(timing, converted, target, work.path(WORK_FILES.stages))
    : rebuildTail(converted, target);
  return actions.filter(({ action }) => rows > 0 || action !== "load");
}

async function perform(step: RouteAction, migration: Migration): Promise<void> {
  const { work, timing, plan, target, options } = migration;
  const done = { done: work.journal().done + 1, isPending: false };
  switch (step.action) {
    case "stage": {
      const first = join(step.folder, "1.pg");
      const last = join(step.folder, "2.pg");
      makeFolder(step.folder);
      replaceFile(first, timing?.when === "between" ? timing.stages.first.text : "");
      replaceFile(last, plan.schemas.after.source.text);
      work.record(done, first, last);
      return;
    }
    case "embed": {
      const env = {
        ...(step.run.model !== undefined && { [EMBED_MODEL]: step.run.model }),
        ...(options.rehearse && { OMNIGRAPH_EMBED_PROVIDER: "mock" }),
      };
      await migration.execute(engineArguments(step, target), { env });
      work.record(done, step.output);
      return;
    }
    case "init":
    case "apply":
    case "load":
    case "optimize": {
      work.record({ ...(await writeOnce(step, migration)), ...done });
      return;
    }
    default:
      throw new Error(`A migration cannot run the action "${step.action}".`);
  }
}

function describeStep(step: RouteAction, { target }: Migration): string {
  return sentenceOf(step, target).replace(/(?<=[a-z\d]\.) .*/, "");
}

export type StepsOutcome =
  | { readonly violations: readonly LocatedViolation[] }
  | { readonly counts: readonly TypeCount[]; readonly shiftedFloats: number };

export async function runSteps(migration: Migration): Promise<StepsOutcome> {
  const { work, listener } = migration;
  await exportGraph(migration);
  const ledger = work.journal().conversion ? undefined : startLedger(computedVectors(migration));
  const violations = ledger && (await convertRows(migration, ledger));
  const { conversion, done } = work.journal();
  if (!conversion) return { violations: violations ?? [] };
  for (const step of actionsOf(migration, conversion).slice(done)) {
    listener.step(describeStep(step, migration));
    await perform(step, migration);
  }
  listener.step("Export the result, and compare it with the expected rows.");
  const shiftedFloats = await prove(migration, ledger);
  work.record({ state: "finished" });
  return { counts: conversion.counts, shiftedFloats };
}
