// Compares what a graph holds with what it should.
import { rmSync } from "node:fs";
import {
  rowReader,
  startLedger,
  toNewRow,
  type Discrepancy,
  type Ledger,
  type LedgerResult,
  type NewRow,
} from "../../data/index.js";
import { exportReader, readExport, readSource, shownSchema } from "../../io/index.js";
import { entityName, type Property, type Schema } from "../../language/index.js";
import { schemaAtBackfill } from "../../plan/index.js";
import { counted, having, InputError, listed, quote, type Phrase } from "../../support/index.js";
import { embedRunsOf } from "../convert/run.js";
import { changesBetween } from "../newer-ref.js";
import type { Migration } from "./options.js";
import { WORK_FILES } from "./work.js";
import { checkOldHead, commitsSince, foreignWrite, writtenGraph } from "./writers.js";

export const computedVectors = ({ plan, options }: Migration): Set<Property> =>
  new Set(
    embedRunsOf(plan, options).flatMap(({ vectors }) => vectors.map(({ property }) => property)),
  );

function readRows(
  file: string,
  schema: Schema,
  see: (row: NewRow) => void,
  task: string,
  { listener: { progress } }: Migration,
): Promise<void> {
  return readExport(
    exportReader([file], true),
    rowReader(schema, { side: "proposed" }),
    (row) => see(toNewRow(row)),
    progress && ((rows, share) => progress(rows, share, task)),
  );
}

/** `expected` is a file, or a ledger that holds its rows already. */
async function compareWithGraph(
  migration: Migration,
  schema: Schema,
  expected: string | Ledger,
): Promise<LedgerResult> {
  const file = migration.work.path(WORK_FILES.final);
  const ledger = typeof expected === "string" ? startLedger(computedVectors(migration)) : expected;
  await migration.execute(["export", ...writtenGraph(migration).args], { into: file });
  if (typeof expected === "string")
    await readRows(expected, schema, ledger.expect, "Reading the expected rows", migration);
  await readRows(file, schema, ledger.check, "Comparing", migration);
  return ledger.finish();
}

/** Whether a load that was cut short was made. */
export async function holdsRowsOf(file: string, migration: Migration): Promise<boolean> {
  const { timing, plan } = migration;
  const { discrepancies } = await compareWithGraph(
    migration,
    timing ? schemaAtBackfill(timing, plan) : plan.schemas.after,
    file,
  );
  return discrepancies.every(({ kind }) => kind === "unexpected");
}

/** How the graph's schema differs from a file's. Nothing if the two mean the same. */
export function schemaDifference(file: string, migration: Migration): string | undefined {
  const graph = writtenGraph(migration);
  const changes = changesBetween(
    { name: "the graph", text: shownSchema(graph) },
    readSource(file),
    graph.release,
  );
  return changes ? changes[0]?.message : "It cannot be compared.";
}

const DISCREPANCIES: Record<Discrepancy["kind"], Phrase> = {
  missing: ["is missing", "are missing"],
  unexpected: ["is not expected", "are not expected"],
  different: having("other values"),
};

/** Gives how many floats a load shifted. Throws unless the graph is as it should be. */
export async function prove(migration: Migration, ledger: Ledger | undefined): Promise<number> {
  const { work, plan, timing } = migration;
  const expected = work.path(WORK_FILES.converted);
  const final = work.path(WORK_FILES.final);
  const kept = `The export from before is ${work.path(WORK_FILES.export)}${timing ? "" : ", and the old graph is untouched"}.`;
  const refute = (fault: string): never => {
    const reason = `The result is wrong: ${fault} ${kept}`;
    work.record({ state: "halted", reason });
    throw new InputError(reason);
  };
  const difference = schemaDifference(work.path(WORK_FILES.proposed), migration);
  if (difference !== undefined)
    refute(`the graph's schema is not the proposed one. Still to be done: ${difference}`);
  const { discrepancies, shiftedFloats } = await compareWithGraph(
    migration,
    plan.schemas.after,
    ledger ?? expected,
  );
  if (commitsSince(migration).count > 0)
    throw foreignWrite(
      migration,
      "after the last step",
      "Every step is made and that write stands, but the result cannot be proved.",
    );
  if (!timing) checkOldHead(migration, "during the rebuild");
  const faults = discrepancies.map(
    ({ entity, kind, rows, ids }) =>
      `${counted(rows, `${entityName(entity)} row`)} ${DISCREPANCIES[kind][rows === 1 ? 0 : 1]} (${listed(ids.map(quote), "and", 3)})`,
  );
  if (faults.length > 0) refute(`${listed(faults)}. Compare ${final} with ${expected}.`);
  rmSync(final);
  return shiftedFloats;
}
