// Learns what a new project file should say: the environment, the release, and the state of the queries.
import { parse } from "node:path";
import type { Detection } from "../../engine/index.js";
import { engineRelease, findEngine, readFrom, SOURCE_KEYS, WORKING_TREE } from "../../io/index.js";
import { compile, hasErrors, lintQueries } from "../../language/index.js";
import type { ProjectChoices } from "../../report/index.js";
import { isError } from "../../support/index.js";
import type { GraphInput } from "../inputs/graph-input.js";
import { readQueries } from "../inputs/queries.js";
import { withoutCredentials } from "../inputs/route-arguments.js";
import type { SchemaFile } from "../inputs/schema-files.js";
import type { Flags } from "../settings/flags.js";
import { assumedRelease, timeoutOf, type Settings } from "../settings/settings.js";

const USUAL_NAMES = /^(dev|development|local|test|staging|prod|production)$/;

/** Only a live graph becomes an environment. A file or a commit just supplies the first snapshot. */
export function environmentOf(flags: Flags, { source }: Settings): ProjectChoices["environment"] {
  if (source.kind !== "engine" && source.kind !== "server") return undefined;
  const given = { ...flags, target: flags.target ?? flags.graphOperand };
  const address = SOURCE_KEYS.flatMap((key) => {
    const value = given[key];
    return value === undefined
      ? []
      : [[key, /^https?:/i.test(value) ? withoutCredentials(value) : value] as const];
  });
  const stem = source.kind === "engine" ? parse(source.name).name : "";
  return { name: flags.env ?? (USUAL_NAMES.test(stem) ? stem : "production"), address };
}

/** A live graph knows its release best. The engine on this machine is only the next best guess. */
export function detect(inputs: readonly GraphInput[], settings: Settings): Detection | undefined {
  const live = inputs[0]?.accepted.detection;
  if (live !== undefined) return live === "failed" ? undefined : live;
  const engine = findEngine();
  return engine && engineRelease(engine, timeoutOf(settings));
}

/** Counts the query files, and says whether they all pass today. A gate that fails from the start gets ignored. */
export function surveyQueries(
  files: readonly SchemaFile[],
  settings: Settings,
): { readonly count: number; readonly areValid: boolean } {
  const release = assumedRelease(settings);
  const results = files.flatMap((file) => {
    const schema = compile(readFrom(WORKING_TREE, file.path), release);
    const { files: read = [], unread = [] } =
      readQueries({ ...file, tree: WORKING_TREE }, settings, release) ?? {};
    return [
      ...unread.map(() => false),
      ...read.map(
        ({ source, only }) =>
          !hasErrors(schema) && !lintQueries(source, schema, release, only).some(isError),
      ),
    ];
  });
  return { count: results.length, areValid: results.length > 0 && results.every(Boolean) };
}
