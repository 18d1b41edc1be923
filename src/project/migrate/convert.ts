// Converts the export. Records the loads to make, and the rows that the graph must hold after them.
import { appendFileSync, rmSync } from "node:fs";
import { relative } from "node:path";
import {
  inTableOrder,
  rowReader,
  rowsToLoad,
  startLedger,
  unchangedCount,
  type Ledger,
  type RewriteResult,
  type Row,
  type Scope,
} from "../../data/index.js";
import {
  eachLine,
  exportReader,
  loadRecordLine,
  PRIVATE_FILE,
  type Expected,
  type RecordedAction,
} from "../../io/index.js";
import { entityOf } from "../../language/index.js";
import {
  hasDataSteps,
  schemaAtBackfill,
  typesToRead,
  withWorkload,
  type Migration,
} from "../../plan/index.js";
import type { LocatedViolation } from "../../report/index.js";
import { attempt, InputError } from "../../support/index.js";
import { dataArguments, withoutDataSteps } from "../convert/options.js";
import { runConversion } from "../convert/run.js";
import { overriddenBeforeDrop } from "../convert/steps.js";
import { WORK_FILES } from "../convert/work-files.js";
import { actionsFrom, placeOf, type Job } from "./job.js";
import { countRows, MARK_ENTITY, rowCounts } from "./prove.js";
import { rowsToConvert } from "./restate.js";

function scopeOf(migration: Migration): Scope | undefined {
  if (migration.kind === "rebuild") return undefined;
  const { comparison, steps, touched } = migration;
  return { touched, read: typesToRead(comparison, steps, touched) };
}

/** The types that were not read keep the rows that the engine counts, and are checked by that count. */
function expectedOf(
  { counts, written, restored }: RewriteResult,
  scope: Scope | undefined,
  stored: ReadonlyMap<string, number>,
  ledger: Ledger,
): Expected {
  const read = new Set(Array.from(scope?.read ?? [], (type) => entityOf(type)));
  const converted = new Set(counts.map(({ entity }) => entity));
  const unread = [...(scope?.read ? stored : [])].filter(
    ([entity, rows]) =>
      rows > 0 && entity !== MARK_ENTITY && !read.has(entity) && !converted.has(entity),
  );
  const compared = new Set([
    ...written,
    ...Array.from(scope?.touched ?? [], (type) => entityOf(type)),
  ]);
  return {
    restored,
    counts: inTableOrder([
      ...counts,
      ...unread.map(([entity, rows]) => unchangedCount(entity, rows)),
    ]),
    checksums: Object.fromEntries(
      [...ledger.checksums()].filter(([entity]) => compared.has(entity)),
    ),
  };
}

async function addLoadRecords(
  files: readonly string[],
  expected: Expected,
  { run, options }: Job,
): Promise<void> {
  const { id, fingerprint, head = "", rows: state } = run.journal();
  for (const [index, file] of files.entries()) {
    const line = loadRecordLine({
      run: id,
      place: placeOf(run),
      fingerprint,
      options: dataArguments(options),
      piece: index + 1,
      loads: files.length,
      rows: Object.fromEntries(await countRows(file)),
      head,
      applies: state === "accepted" ? 1 : 0,
      ...(index === files.length - 1 && { expected }),
    });
    attempt("write", file, () => appendFileSync(file, line));
  }
}

/** Adds the rows to each violation, because a line number in an export tells the user little. */
async function withRows(
  violations: readonly LocatedViolation[],
  file: string,
  { comparison }: Migration,
): Promise<LocatedViolation[]> {
  const reader = rowReader(comparison.schemas.before, { side: "accepted" });
  const wanted = new Set(violations.flatMap(({ lines }) => lines));
  const rows = new Map<number, Row | undefined>();
  await eachLine(file, (text, line) => {
    if (wanted.has(line)) rows.set(line, reader.parse(text, line));
  });
  return violations.map((violation) => ({
    ...violation,
    rows: violation.lines.flatMap((line) => rows.get(line) ?? []),
  }));
}

/** `stored` holds the engine's row counts, if this process has already asked for them. */
export async function convertRows(
  job: Job,
  stored: ReadonlyMap<string, number> | undefined,
): Promise<{ readonly ledger: Ledger } | { readonly violations: readonly LocatedViolation[] }> {
  const { migration, run, listener, site } = job;
  const { rows, id } = run.journal();
  const scope = scopeOf(migration);
  const mark = scope && job.state.mark?.id;
  listener.step("Convert the rows, and check each against the proposed schema.");
  const whole = run.path(WORK_FILES.expected);
  const backfill =
    migration.kind === "rebuild"
      ? undefined
      : {
          file: run.path(WORK_FILES.backfill),
          schema: schemaAtBackfill(migration.timing, migration.comparison),
        };
  const ledger = startLedger();
  const input = await rowsToConvert(job);
  const outcome = await runConversion(
    migration,
    hasDataSteps(migration.steps) ? job.options : withoutDataSteps(job.options),
    exportReader([input], true),
    {
      whole,
      backfill,
      scope,
      isServed: site.isServed && !job.destination,
      see: ledger.expect,
      showsAwaited: true,
      force: true,
      mode: PRIVATE_FILE,
    },
    listener,
  );
  if ("violations" in outcome)
    return { violations: await withRows(outcome.violations, input, migration) };
  const { result, pieces = [backfill?.file ?? whole] } = outcome;
  if (result.blobUris > 0)
    throw new InputError(
      `${job.name} has a blob that is a URI, and a migration cannot load such a row.`,
    );
  if (job.options.transform !== undefined && migration.steps.hasTransform && !result.isTransformed)
    listener.warn("--transform has no effect: the transform changed no row.");
  if (backfill && outcome.pieces) rmSync(backfill.file);

  // A graph that holds the mark always gets a load, which records that the data steps are done.
  const loads = rowsToLoad(result.measure) > 0 || mark !== undefined ? pieces.length : 0;
  const planned = withWorkload(migration, {
    loads,
    embeds: result.emptyVectors > 0,
    written: result.written,
  });
  const hasLoads = planned.actions.some(({ action }) => action === "load");
  const counts = stored ?? (scope?.read ? await rowCounts(site.graph, run) : new Map());
  const expected = expectedOf(result, scope, counts, ledger);
  const files = hasLoads ? pieces : [];
  if (backfill) await addLoadRecords(files, expected, job);
  const actions = actionsFrom(planned, rows).map((one): RecordedAction =>
    one.action === "export" || one.action === "convert" ? { ...one, state: "done" } : one,
  );
  const { chain } = job.options;
  run.record(
    {
      actions,
      expected,
      mark: backfill && hasLoads ? (mark ?? id) : undefined,
      loads: files.map((file) => relative(run.folder, file)),
      maxBytes: result.measure.maxBytes,
      editedBeforeDrop: chain && [
        ...new Set([...overriddenBeforeDrop(chain), ...outcome.editedBeforeDrop]),
      ],
    },
    whole,
    ...files,
  );
  return { ledger };
}
