// A migration can keep every row and still change what an application sees. So a rehearsal runs the user's
// read queries before and after it, and compares the answers.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { EMBED_PROVIDER } from "../../engine/index.js";
import { replacePrivateFile, withCleanup, type GraphDriver } from "../../io/index.js";
import { allTypes, entityOf } from "../../language/index.js";
import {
  REPLAY_NAME,
  selectQueries,
  stepFlags,
  type Plan,
  type ReplayedQuery,
  type SkippedQuery,
} from "../../plan/index.js";
import type { Answers, DifferentQuery } from "../../report/index.js";
import { attempt, counted, formatCount } from "../../support/index.js";
import { mapsOf } from "../convert/steps.js";
import { writtenGraph, type Job } from "./job.js";
import type { MigrateOptions } from "./options.js";
import { replayQuery, type ReplayContext, type ReplayResult } from "./replay-query.js";

const MOST_AT_ONCE = 4;
/** A log gets a line each time that this many queries are done. */
const QUERIES_PER_NOTE = 50;

const UNCOPIED = {
  kind: "skipped",
  message: "The graph could not be copied before the migration.",
} as const;

export const replaysQueries = ({ querySources }: Plan, { replay }: MigrateOptions): boolean =>
  replay !== false && querySources !== undefined;

/** The types that the migration touches. Those that a transform writes are known only after it has run. */
function touchedEntities({ migration, run }: Job): Set<string> {
  const { before, after } = migration.comparison.schemas;
  const types =
    migration.kind === "rebuild" ? [before, after].flatMap(allTypes) : [...migration.touched];
  const written = Object.keys(run.journal().expected?.checksums ?? {});
  return new Set([...types.map((type) => entityOf(type)), ...written]);
}

function contextOf(job: Job, before: GraphDriver, folder: string): ReplayContext {
  const { migration, run, options } = job;
  const { comparison, runs } = migration;
  const graphs = { before, after: writtenGraph(job) };
  const { actions, expected } = run.journal();
  const embeds = actions.some(({ action }) => action === "embed");
  const embedded = (embeds ? runs : []).flatMap(({ vectors }) => vectors);
  let files = 0;
  return {
    comparison,
    maps: mapsOf(comparison, options),
    mocked: new Set(
      embedded.flatMap(({ type, property }) =>
        expected && entityOf(type) in expected.checksums ? property : [],
      ),
    ),
    now: new Date().toISOString(),
    ask(side, text, parameters) {
      const file = join(folder, `${++files}.gq`);
      replacePrivateFile(file, text);
      // No rewritten query embeds a text. The provider is set in case a release embeds in some other place.
      // The engine leaves a temporary folder behind for each query.
      const env = { [EMBED_PROVIDER]: "mock", TMPDIR: resolve(folder) };
      return graphs[side].query({ file, name: REPLAY_NAME, parameters, env });
    },
  };
}

async function replayAll(
  queries: readonly ReplayedQuery[],
  context: ReplayContext,
  { listener }: Job,
): Promise<ReplayResult[]> {
  const results: ReplayResult[] = [];
  const waiting = queries.entries();
  let done = 0;
  async function work(): Promise<void> {
    for (const [index, query] of waiting) {
      results[index] = await replayQuery(query, context);
      done++;
      listener.progress?.(done, done / queries.length, "Replaying", ["query", "queries"]);
      if (!listener.progress && done % QUERIES_PER_NOTE === 0)
        listener.wait(
          `${formatCount(done)} of ${formatCount(queries.length)} queries are replayed.`,
        );
    }
  }
  await Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, availableParallelism()) }, work));
  return results;
}

function answersOf(
  queries: readonly ReplayedQuery[],
  results: readonly ReplayResult[],
  unrun: readonly SkippedQuery[],
  options: MigrateOptions,
): Answers {
  const different: DifferentQuery[] = [];
  const skipped = [...unrun];
  queries.forEach((query, index) => {
    const result = results[index];
    if (result?.kind === "different") different.push({ ...query, ...result });
    if (result?.kind === "skipped") skipped.push({ ...query, ...result });
  });
  const same = results.filter(({ kind }) => kind === "same").length;
  const steps = [...(options.chain?.legs ?? []).map((leg) => leg.options), options].flatMap(
    stepFlags,
  );
  return { same, different, skipped, steps };
}

/**
 * Runs `write`. For a rehearsal that has queries, it also returns how their answers compare. The rows must
 * already be converted.
 */
export async function withReplay<T>(
  job: Job,
  plan: Plan,
  write: () => Promise<T>,
): Promise<{ readonly written: T; readonly answers?: Answers }> {
  const { site, run, options, listener, destination, migration } = job;
  if (!options.rehearse || !plan.querySources || !replaysQueries(plan, options))
    return { written: await write() };
  const touched = touchedEntities(job);
  const { replayed, skipped } = selectQueries(plan.querySources, migration.comparison, touched);
  if (replayed.length === 0)
    return { written: await write(), answers: answersOf([], [], skipped, options) };

  const folder = attempt("write", run.folder, () => mkdtempSync(run.path("replay-")));
  async function writeAndReplay(): Promise<{ readonly written: T; readonly answers: Answers }> {
    const before = destination ? site.graph : site.copyTo(join(folder, "before.omni"));
    const written = await write();
    listener.step(
      `Replay ${counted(replayed.length, "query", "queries")} before and after the migration.`,
    );
    const results = before
      ? await replayAll(replayed, contextOf(job, before, folder), job)
      : replayed.map(() => UNCOPIED);
    return { written, answers: answersOf(replayed, results, skipped, options) };
  }
  // An engine that is still ending may add a file meanwhile.
  return withCleanup(writeAndReplay, () =>
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
  );
}
