// Verifies that a graph holds the expected schema and rows.
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import {
  entityFinder,
  rowReader,
  startLedger,
  toNewRow,
  type Discrepancy,
  type Ledger,
  type NewRow,
} from "../../data/index.js";
import type { Release } from "../../engine/index.js";
import {
  eachLine,
  exportReader,
  readExport,
  type Expected,
  type GraphDriver,
  type Progress,
} from "../../io/index.js";
import { compile, entityName, type Schema } from "../../language/index.js";
import { MARK_TYPE, splitMark } from "../../plan/index.js";
import {
  counted,
  formatCount,
  having,
  listed,
  quote,
  type Phrase,
  type Source,
} from "../../support/index.js";
import { changesBetween } from "../newer-ref.js";
import { WORK_FILES } from "../convert/work-files.js";
import { type Run } from "./work.js";

export const MARK_ENTITY = `node:${MARK_TYPE}`;

/** Describes the first difference between a graph's schema and a file. Returns undefined if there is none. */
export function schemaDifference(text: string, file: Source, release: Release): string | undefined {
  const changes = changesBetween({ name: "the graph", text }, file, release);
  return changes ? changes[0]?.message : "It cannot be compared.";
}

/** The number of rows of each type in a file, by entity. */
export async function countRows(file: string): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  const entityOfLine = entityFinder();
  await eachLine(file, (text) => {
    const entity = entityOfLine(text);
    if (entity !== undefined) counts.set(entity, (counts.get(entity) ?? 0) + 1);
  });
  return counts;
}

/** The engine's row counts for the graph. If the engine gives none, the rows of an export are counted. */
export async function rowCounts(
  graph: GraphDriver,
  run: Run,
  warn?: (message: string) => void,
): Promise<ReadonlyMap<string, number>> {
  const counts = await graph.counts();
  if (counts) return counts;
  warn?.(
    "The engine's row counts have a form that the planner does not know, so it counts the rows of a full export instead.",
  );
  const file = run.path(WORK_FILES.final);
  await graph.export([], file);
  return countRows(file).finally(() => rmSync(file));
}

/** A phrase for each of these types whose number of rows is not the expected one. */
export function countFaults(
  found: ReadonlyMap<string, number>,
  expected: ReadonlyMap<string, number>,
  entities: Iterable<string>,
): string[] {
  return [...new Set(entities)].flatMap((entity) => {
    const rows = found.get(entity) ?? 0;
    const wanted = expected.get(entity) ?? 0;
    return rows === wanted || entity === MARK_ENTITY
      ? []
      : `${counted(rows, `${entityName(entity)} row`)} instead of ${formatCount(wanted)}`;
  });
}

function readRows(
  file: string,
  schema: Schema,
  entities: ReadonlySet<string>,
  see: (row: NewRow) => void,
  progress?: Progress,
): Promise<void> {
  const reader = rowReader(schema, { side: "proposed" });
  const entityOfLine = entityFinder();
  const parse: typeof reader.parse = (text, line) =>
    entities.has(entityOfLine(text) ?? "") ? reader.parse(text, line) : undefined;
  return readExport(
    exportReader([file], true),
    { ...reader, parse },
    (row) => see(toNewRow(row)),
    progress,
  );
}

/** Above this many types, all types are exported: the command line would be long and leave out few. */
const MOST_NAMED_TYPES = 1000;

export const typeNames = (entities: Iterable<string>): string[] => {
  const names = [...new Set(Array.from(entities, entityName))];
  return names.length > MOST_NAMED_TYPES ? [] : names;
};

/** Whether an interrupted load was completed. The rows in `file` follow the graph's current schema. */
export async function holdsRowsOf(
  file: string,
  graph: GraphDriver,
  release: Release,
): Promise<boolean> {
  const schema = compile({ name: "the graph", text: (await graph.schema()).text }, release);
  const entities = new Set((await countRows(file)).keys());
  if ([...entities].some((entity) => !hasType(schema, entity))) return false;
  const exported = join(dirname(file), WORK_FILES.final);
  const ledger = startLedger();
  await graph.export(typeNames(entities), exported);
  await readRows(file, schema, entities, ledger.expect);
  await readRows(exported, schema, entities, ledger.check);
  rmSync(exported);
  return ledger.finish(entities).discrepancies.every(({ kind }) => kind === "unexpected");
}

const hasType = ({ types }: Schema, entity: string): boolean =>
  types[entity.startsWith("node:") ? "node" : "edge"].has(entityName(entity));

const DISCREPANCIES: Record<Discrepancy["kind"], Phrase> = {
  missing: ["is missing", "are missing"],
  unexpected: ["is not expected", "are not expected"],
  different: having("different values"),
};

const describeDiscrepancy = ({ entity, kind, rows, ids }: Discrepancy): string =>
  `${counted(rows, `${entityName(entity)} row`)} ${DISCREPANCIES[kind][rows === 1 ? 0 : 1]} (${listed(ids.map(quote), "and", 3)})`;

export interface Proof {
  /** A phrase for each thing that is wrong. */
  readonly faults: readonly string[];
  /** The F64 values that a load shifted by their last bit. */
  readonly shiftedFloats: number;
}

export interface ProofRequest {
  readonly graph: GraphDriver;
  readonly schema: Schema;
  readonly release: Release;
  readonly run: Run;
  readonly expected: Expected;
  /** The expected rows, if this process has converted them itself. */
  readonly ledger?: Ledger;
  readonly progress?: Progress;
}

/**
 * Compares row by row if the expected rows are available, and otherwise by the checksums in the mark or the
 * journal.
 */
async function compareRows(request: ProofRequest, entities: ReadonlySet<string>): Promise<Proof> {
  const { graph, schema, run, expected, progress } = request;
  const { isUpgraded, to } = run.journal();
  const exported = run.path(WORK_FILES.final);
  const read = (file: string, see: (row: NewRow) => void, task: string): Promise<void> =>
    readRows(
      file,
      schema,
      entities,
      see,
      progress && ((rows, share) => progress(rows, share, task)),
    );
  const ledger = request.ledger ?? startLedger({ mayGainVectors: isUpgraded });
  await graph.export(to === undefined ? typeNames(entities) : [], exported);
  if (!request.ledger && !run.has(WORK_FILES.expected)) {
    await read(exported, ledger.expect, "Comparing");
    const sums = ledger.checksums();
    const wrong = [...entities].filter(
      (entity) => (sums.get(entity) ?? 0) !== expected.checksums[entity],
    );
    const faults = wrong.map(
      (entity) => `the ${entityName(entity)} rows are not the expected ones`,
    );
    return { faults, shiftedFloats: 0 };
  }
  if (!request.ledger)
    await read(run.path(WORK_FILES.expected), ledger.expect, "Reading the expected rows");
  await read(exported, ledger.check, "Comparing");
  const { discrepancies, shiftedFloats } = ledger.finish(entities);
  return { faults: discrepancies.map(describeDiscrepancy), shiftedFloats };
}

/** The export of the result stays in the run's folder if its rows are wrong. */
export async function prove(request: ProofRequest): Promise<Proof> {
  const { graph, schema, release, run, expected } = request;
  const { source } = splitMark({ name: "the graph", text: (await graph.schema()).text });
  const difference = schemaDifference(source.text, schema.source, release);
  if (difference !== undefined) {
    const fault = `the graph's schema is not the proposed one (${difference.replace(/\.$/, "")})`;
    return { faults: [fault], shiftedFloats: 0 };
  }
  const found = await rowCounts(graph, run);
  const wanted = new Map(expected.counts.map(({ entity, rowsOut }) => [entity, rowsOut]));
  const compared = new Set(Object.keys(expected.checksums));
  const rows =
    compared.size > 0 ? await compareRows(request, compared) : { faults: [], shiftedFloats: 0 };
  // The comparison of rows has named any that is missing or unexpected.
  const others = [...found.keys(), ...wanted.keys()].filter(
    (entity) => rows.faults.length === 0 || !compared.has(entity),
  );
  const faults = [
    ...rows.faults,
    ...countFaults(found, wanted, others).map((one) => `the graph has ${one}`),
  ];
  if (rows.faults.length === 0) rmSync(run.path(WORK_FILES.final), { force: true });
  return { ...rows, faults };
}
