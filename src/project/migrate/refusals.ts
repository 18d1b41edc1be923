// Why a migration stops, what that means for the data, and the ways to continue.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { LoadRecord } from "../../io/index.js";
import { entityName } from "../../language/index.js";
import type { Fingerprint, SavedEntry } from "../../plan/index.js";
import {
  commandLine,
  counted,
  InputError,
  listed,
  sortedSet,
  type NextStep,
} from "../../support/index.js";
import { dataArguments } from "../convert/options.js";
import { WORK_FILES } from "../convert/work-files.js";
import { mayChangeSteps, type Refusal } from "./decide.js";
import type { MigrateOptions } from "./options.js";
import type { GraphState, MigrationProgress } from "./progress.js";
import {
  abandonStep,
  again,
  elsewhereStep,
  forceStep,
  rebuildStep,
  withDataOptions,
  withoutSteps,
} from "./remedies.js";
import { describePlace, isGone } from "./work.js";

export interface Circumstances {
  /** The graph, as the user named it. */
  readonly name: string;
  readonly options: MigrateOptions;
  /** The saved entries that the migration runs. */
  readonly entries: readonly SavedEntry[];
  readonly fingerprint: Fingerprint;
  /** The graph as it was when this process looked at it. */
  readonly state: GraphState;
  readonly progress: MigrationProgress | undefined;
}

function rowsOf(records: readonly LoadRecord[]): string {
  const totals = new Map<string, number>();
  for (const [entity, rows] of records.flatMap((one) => Object.entries(one.rows)))
    totals.set(entity, (totals.get(entity) ?? 0) + rows);
  return listed(Array.from(totals, ([entity, rows]) => counted(rows, `${entityName(entity)} row`)));
}

/** Such as "Loads 1 and 2 of 3 were made, which converted 16,384 Person rows." */
export function describeLoads(progress: MigrationProgress, state: GraphState): string {
  const { made, loads, doubt } = progress;
  if (!doubt) return made === 0 ? "No row is converted yet." : describeMade(progress, state);
  const next = made < loads ? ` Load ${made + 1} of ${loads} may have been made.` : "";
  const known = made > 0 || made === loads ? describeMade(progress, state) : "";
  return `${doubt === "strayed" ? "The journal says: " : ""}${(known + next).trim()}`;
}

function describeMade({ made, loads }: MigrationProgress, { records }: GraphState): string {
  const rows = rowsOf(records);
  const pieces = Array.from({ length: made }, (_, index) =>
    String(records[index]?.piece ?? index + 1),
  );
  const which =
    made === loads
      ? "Every load was made"
      : `${made === 1 ? "Load" : "Loads"} ${listed(pieces)} of ${loads} ${made === 1 ? "was" : "were"} made`;
  return `${which}${rows && `, which converted ${rows}`}.`;
}

function giveUp(
  { options, state, name }: Circumstances,
  { made, doubt }: MigrationProgress,
): NextStep {
  const rows =
    made > 0 || doubt
      ? "The converted rows stay converted, and the same data options would convert them again."
      : "No row is changed.";
  return state.isStuck
    ? rebuildStep(options, name, `Or copy the rows to a new graph as they are. ${rows}`, [
        "--abandon",
      ])
    : abandonStep(options, `Or abandon the migration. ${rows}`);
}

export function stuck(circumstances: Circumstances): InputError {
  const { name, options, progress } = circumstances;
  const finish =
    "Copy the data to a new graph. That finishes the migration, and converts no row twice:";
  return new InputError(
    `${name} is stuck: a schema apply was killed in the middle of its write, and the engine now refuses every write to the graph. No row is lost. If an apply is still running, wait until it ends instead.`,
    {
      remedies: [
        rebuildStep(options, name, finish),
        ...(progress && options.abandon ? [giveUp(circumstances, progress)] : []),
      ],
    },
  );
}

function changed(circumstances: Circumstances, progress: MigrationProgress): InputError {
  const { name, options, fingerprint, state } = circumstances;
  const isOtherSchema = fingerprint.schema !== progress.fingerprint.schema;
  const isOtherSteps = fingerprint.steps !== progress.fingerprint.steps;
  const parts = [
    ...(isOtherSchema ? ["the proposed schema"] : []),
    ...(isOtherSteps ? ["the data steps"] : []),
  ];
  const first = progress.options;
  const folder = progress.run?.folder ?? state.mark?.place.folder;
  const isSameWords =
    first && commandLine({ words: first }) === commandLine({ words: dataArguments(options) });
  const restore = [
    ...(isOtherSteps && isSameWords
      ? ["Put back the transform and the saved entries that the migration began with."]
      : []),
    ...(isOtherSchema
      ? [
          `Put back the schema file that the migration began with${folder ? ` (${join(folder, WORK_FILES.proposed)} is a copy)` : ""}, or check out the commit that has it.`,
        ]
      : []),
  ];
  const cwd = (state.records[0] ?? state.mark)?.place.cwd ?? "";
  const fromHere = (word: string, index: number): string =>
    first?.[index - 1] === "--transform" && !existsSync(word) && existsSync(resolve(cwd, word))
      ? resolve(cwd, word)
      : word;
  const lead = ["You can still finish the migration.", ...restore].join(" ");
  // A journal of format version 1 has only a hash of the options.
  const finish =
    first || !isOtherSteps
      ? {
          sentence: `${lead} Run it with the options that it began with:`,
          command: first ? withDataOptions(options, first.map(fromHere)) : again(options),
        }
      : { sentence: `${lead} Run it with the data options and the transform that it began with.` };
  // Other kinds of data steps may need a different first-stage schema from the one that the graph has.
  const flagsOf = (args: readonly string[]): string =>
    sortedSet(args.filter((_, index) => index % 2 === 0)).join();
  const instead =
    mayChangeSteps(progress, state, fingerprint) &&
    flagsOf(first ?? []) === flagsOf(dataArguments(options))
      ? [forceStep(options, "Or finish it with the data steps that you gave now:")]
      : [];
  return new InputError(
    `A migration of ${name} is unfinished, and ${listed(parts)} changed since it began. ${describeLoads(progress, state)}`,
    { remedies: [finish, ...instead, giveUp(circumstances, progress)] },
  );
}

function strayed({ name, options, state }: Circumstances, progress: MigrationProgress): InputError {
  return new InputError(
    `The journal shows an unfinished migration of ${name}, but the graph is not as that migration left it. Someone applied a schema by hand, replaced the graph, or ended the migration from another folder. ${describeLoads(progress, state)} The graph does not show which rows are converted, so the data steps are not run.`,
    {
      remedies: [
        abandonStep(
          options,
          "Compare the graph with the export in the work folder, and correct its rows. Then record that the migration is over:",
        ),
      ],
    },
  );
}

function partlyLoaded(circumstances: Circumstances, progress: MigrationProgress): InputError {
  const { name, options, state } = circumstances;
  const [record] = state.records;
  const isTried =
    record && options.work !== undefined && resolve(options.work) === record.place.folder;
  const isElsewhere = record && !isTried && !isGone(record.place, record.run);
  const files = record
    ? `the files that were in ${describePlace(record.place)}`
    : "the files of its work folder";
  const finish = isElsewhere
    ? {
        sentence: `To finish the migration, use the files in ${describePlace(record.place)}. If you copy that folder to another machine, give its new path:`,
        command: again(options, ["--work", record.place.folder]),
      }
    : { sentence: `To finish the migration, restore ${files}, and pass their folder as --work.` };
  return new InputError(
    `A migration of ${name} is unfinished. ${describeLoads(progress, state)} The files that hold the remaining rows are not in the work folder, or were edited. Converting the rows again would convert some of them twice.`,
    { remedies: [finish, giveUp(circumstances, progress)] },
  );
}

export const finishAnyway = (options: MigrateOptions, hasLoadsLeft: boolean): NextStep =>
  forceStep(
    options,
    `Stop all writers, and finish the migration anyway. The graph is exported again first. The rows that were written meanwhile are not converted${hasLoadsLeft ? ", and the remaining loads undo any edit to the rows that they hold" : ""}:`,
  );

function writtenMeanwhile(circumstances: Circumstances, progress: MigrationProgress): InputError {
  const { name, options, state } = circumstances;
  return new InputError(
    `Someone else wrote to ${name} while its migration was unfinished. ${describeLoads(progress, state)} The data steps did not convert what they wrote.`,
    {
      remedies: [
        finishAnyway(options, progress.made < progress.loads),
        giveUp(circumstances, progress),
      ],
    },
  );
}

const rebuildElsewhere = (message: string, options: MigrateOptions): InputError =>
  new InputError(message, {
    remedies: options.rehearse
      ? []
      : [
          elsewhereStep(
            options,
            `If nothing uses ${options.to ?? ""} yet, stop all writers and rebuild to another path. A new rebuild holds only what the old graph holds:`,
          ),
        ],
  });

export const oldGraphWritten = (name: string, options: MigrateOptions): InputError =>
  rebuildElsewhere(
    `Someone else wrote to ${name} after it was exported. ${options.to ?? ""} lacks that write, so do not switch to it. If you have switched already, find what still writes to the old graph.`,
    options,
  );

export const destinationWritten = (name: string, options: MigrateOptions): InputError =>
  rebuildElsewhere(
    `Someone else wrote to ${options.to ?? ""} before its rebuild was finished, so the rebuild cannot continue there. ${name} is untouched.`,
    options,
  );

export const destinationLost = (name: string, options: MigrateOptions, fault = ""): InputError =>
  rebuildElsewhere(
    `This migration was finished, but ${options.to ?? ""} no longer holds its result${fault && `: ${fault}`}. If your application writes to that graph now, this is expected: name that graph from now on, and do not rebuild again. ${name} is untouched.`,
    options,
  );

export function refusalError(refusal: Refusal, circumstances: Circumstances): InputError {
  const { name, options, progress } = circumstances;
  switch (refusal) {
    case "stuck":
      return stuck(circumstances);
    case "destination-taken":
      return rebuildElsewhere(
        `${options.to ?? ""} already exists, and no journal in the work folder shows that this migration can continue there. A rebuild also cannot continue if the schema or the data steps have changed since it began. A rebuild never overwrites anything. If an unfinished rebuild left that graph, do not use it.`,
        options,
      );
    case "converted-before":
      return new InputError(
        `A migration of ${name} with these same data steps was abandoned after it had converted rows. Running them again would convert those rows twice.`,
        {
          remedies: [
            {
              sentence: "Apply the schema without the data steps:",
              command: withoutSteps(options, circumstances.entries),
            },
            forceStep(options, "Or, if you have put the old values back, run them anyway:"),
          ],
        },
      );
    case "destination-lost":
      return destinationLost(name, options);
    case "destination-written":
      return destinationWritten(name, options);
    case "old-graph-written":
      return oldGraphWritten(name, options);
    case "changed":
    case "strayed":
    case "partly-loaded":
    case "other-writer": {
      if (!progress) throw new Error(`Only an unfinished migration is refused as "${refusal}".`);
      const describe = {
        changed,
        strayed,
        "partly-loaded": partlyLoaded,
        "other-writer": writtenMeanwhile,
      };
      return describe[refusal](circumstances, progress);
    }
  }
}
