// Turns the export of a half-migrated graph into rows that a conversion can start from.
import { join } from "node:path";
import { acceptedLineOf, entityFinder, rowReader, TextSet, type Row } from "../../data/index.js";
import { eachLine, writeRows } from "../../io/index.js";
import { entityOf } from "../../language/index.js";
import { compare } from "../../plan/index.js";
import { InputError } from "../../support/index.js";
import { WORK_FILES } from "../convert/work-files.js";
import type { Job } from "./job.js";
import { remainingLoads } from "./progress.js";
import { MARK_ENTITY } from "./prove.js";
import { abandonStep, forceStep } from "./remedies.js";

type RowVisitor = (row: Row, text: string) => void;

const addedIsUsed = ({ name, options }: Job, { type }: Row): InputError =>
  new InputError(
    `Someone else wrote to ${name} while its migration was unfinished, and used what the migration adds to ${type.name}. The data steps would overwrite those values. No row is converted yet.`,
    {
      remedies: [
        forceStep(
          options,
          "Stop all writers, and finish the migration anyway. The export keeps the values that the data steps overwrite:",
        ),
        abandonStep(options, "Or abandon the migration. No row is changed."),
      ],
    },
  );

/** A transform gets each `original` under the accepted names, although the first stage has renamed things. */
function asAccepted(job: Job, file: string): Promise<void> {
  const { migration, state, options, run } = job;
  const { schemas, engine } = migration.comparison;
  const opening = compare(schemas.before.source, state.schema, engine);
  const reader = rowReader(opening.schemas.after, { side: "accepted" });
  const lineOf = acceptedLineOf(opening);
  return writeRows(file, (write) =>
    eachRow(run.path(WORK_FILES.export), reader, (row) => {
      const { text, isComplete } = lineOf(row);
      if (!isComplete && !options.force) throw addedIsUsed(job, row);
      if (text !== undefined) write(`${text}\n`);
    }),
  );
}

function eachRow(
  file: string,
  reader: ReturnType<typeof rowReader>,
  visit: RowVisitor,
): Promise<void> {
  const entityOfLine = entityFinder();
  return eachLine(file, (text, line) => {
    const row = entityOfLine(text) === MARK_ENTITY ? undefined : reader.parse(text, line);
    if (row) visit(row, text);
  });
}

/** The rows as they would be after the loads that were not made. Those that were made are not repeated. */
function withRemainingLoads(
  { migration, progress, options, run }: Job,
  file: string,
): Promise<void> {
  const earlier = options.abandon ? undefined : progress?.run;
  const pieces = earlier
    ? remainingLoads(earlier.journal).map((name) => join(earlier.folder, name))
    : [];
  const reader = rowReader(migration.comparison.schemas.before, { side: "accepted" });
  const replaced = new TextSet();
  const keyOf = ({ type, id = "" }: Row): string => `${entityOf(type)} ${id}`;
  return writeRows(file, async (write) => {
    for (const piece of pieces)
      await eachRow(piece, reader, (row, text) => {
        replaced.add(keyOf(row));
        write(`${text}\n`);
      });
    await eachRow(run.path(WORK_FILES.export), reader, (row, text) => {
      if (replaced.indexOf(keyOf(row)) < 0) write(`${text}\n`);
    });
  });
}

/** Returns the path of the file that holds the rows to convert. */
export async function rowsToConvert(job: Job): Promise<string> {
  const { rows } = job.run.journal();
  if (rows === "accepted") return job.run.path(WORK_FILES.export);
  const file = job.run.path(WORK_FILES.restated);
  await (rows === "opened" ? asAccepted : withRemainingLoads)(job, file);
  return file;
}
