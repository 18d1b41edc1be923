// Checks schema and query files, and rewrites a schema to the engine's spelling if asked.
import { fixSchema } from "../diff/index.js";
import { releasesWhere, type Release } from "../engine/index.js";
import {
  decode,
  readBytes,
  readSource,
  readStandardInput,
  replaceFile,
  withNearPath,
  WORKING_TREE,
} from "../io/index.js";
import { compile, hasErrors, isReadable, lintQueries, type Schema } from "../language/index.js";
import {
  InputError,
  listed,
  toDiagnostics,
  UsageError,
  type Diagnostic,
} from "../support/index.js";
import { namedQueryFiles, readQueries } from "./inputs/queries.js";
import { proposedCluster, schemaFiles } from "./inputs/schema-files.js";
import { isQueryFile, type Flags } from "./settings/flags.js";
import { resolveSettings } from "./settings/resolve.js";
import { assumedRelease, type Settings } from "./settings/settings.js";

export interface CheckOptions extends Pick<
  Flags,
  "program" | "project" | "schema" | "config" | "queries" | "engine"
> {
  readonly fix?: boolean;
}

export interface CheckedFile {
  readonly path: string;
  readonly diagnostics: readonly Diagnostic[];
  /** How many spellings were rewritten, if the file was. */
  readonly fixed?: number;
  /** The releases that could parse the file before it was rewritten, and cannot parse it now. */
  readonly lostReleases?: readonly string[];
  readonly schema?: Schema;
}

export interface CheckResult {
  readonly files: readonly CheckedFile[];
  /** Why each of the other files could not be read. */
  readonly unread: readonly string[];
  /** The release that the files were checked for, if nobody named one. */
  readonly assumed: Release | undefined;
}

async function checkSchemaFile(
  path: string,
  engine: Release,
  fix: boolean | undefined,
): Promise<CheckedFile> {
  const bytes = path === "-" ? undefined : readBytes(path);
  const written = compile(bytes ? decode(path, bytes) : await readStandardInput(), engine);
  const schema = fix ? fixSchema(written, engine) : written;
  const diagnostics = toDiagnostics(schema.source, schema.findings);
  if (schema === written) return { path, diagnostics, schema };
  replaceFile(path, schema.source.text, bytes);
  const fixed = toDiagnostics(written.source, written.findings).filter(({ fixable }) => fixable);
  const lostReleases = releasesWhere(
    (one) => isReadable(compile(written.source, one)) && !isReadable(compile(schema.source, one)),
  );
  return { path, diagnostics, schema, fixed: fixed.length, lostReleases };
}

/** A schema, and the queries to check against it. */
interface SchemaToCheck {
  readonly path: string;
  readonly release: Release;
  readonly isAssumed: boolean;
  readonly queries: readonly { readonly path: string; readonly only?: readonly string[] }[];
}

const settingsFor = (schema: string | undefined, options: CheckOptions): Promise<Settings> =>
  resolveSettings({ ...options, schema }, { isUngated: true, needsDeployed: true });

/** The schemas and the queries that a plan would take. */
async function plannedSubjects(options: CheckOptions): Promise<SchemaToCheck[]> {
  const settings = await settingsFor(undefined, options);
  const release = assumedRelease(settings);
  return schemaFiles(settings.subject, await proposedCluster(settings)).map((file) => {
    const { files = [], unread = [] } =
      readQueries({ ...file, tree: WORKING_TREE }, settings, release) ?? {};
    const queries = [
      ...files.map(({ source, only }) => ({ path: source.name, only })),
      ...unread.map(({ file: path }) => ({ path })),
    ];
    return { path: file.path, release, isAssumed: !settings.engine, queries };
  });
}

async function subjectsOf(
  paths: readonly string[],
  options: CheckOptions,
): Promise<SchemaToCheck[]> {
  const inFolders = namedQueryFiles(options.queries ?? [], WORKING_TREE);
  if (options.queries && inFolders.length === 0)
    throw new InputError(`There is no .gq file in ${listed(options.queries)}.`);
  const queries = [...new Set([...paths.filter(isQueryFile), ...inFolders])].map((path) => ({
    path,
  }));
  const named = new Set([options.schema ?? [], paths.filter((path) => !isQueryFile(path))].flat());
  if (options.config !== undefined && named.size > 0)
    throw new UsageError("Name either schema files or a cluster with --config.");
  if (options.fix && named.has("-"))
    throw new UsageError("--fix rewrites files, so it cannot take standard input.");

  const subjects = named.size === 0 ? await plannedSubjects(options) : [];
  for (const path of named) {
    const settings = await settingsFor(path, options);
    const release = assumedRelease(settings);
    subjects.push({ path, release, isAssumed: !settings.engine, queries: [] });
  }
  if (queries.length === 0) return subjects;
  if (options.schema === undefined && new Set(subjects.map(({ path }) => path)).size !== 1)
    throw new UsageError("Name the schema that the queries are for, with --schema.");
  return subjects.map((subject, index) => ({ ...subject, queries: index === 0 ? queries : [] }));
}

/** A path `-` is standard input. */
export async function checkFiles(
  paths: readonly string[],
  options: CheckOptions,
): Promise<CheckResult> {
  const files: CheckedFile[] = [];
  const unread: string[] = [];
  async function note(check: () => Promise<CheckedFile> | CheckedFile): Promise<void> {
    try {
      files.push(await check());
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      unread.push(withNearPath(thrown));
    }
  }
  const subjects = await subjectsOf(paths, options);
  for (const { path, release, queries } of subjects) {
    // Several graphs of a cluster may share one schema file.
    const checked = (): CheckedFile | undefined => files.find((file) => file.path === path);
    if (!checked()) await note(() => checkSchemaFile(path, release, options.fix));
    const schema = checked()?.schema;
    if (schema && !hasErrors(schema))
      for (const file of queries)
        await note(() => ({
          path: file.path,
          diagnostics: lintQueries(readSource(file.path), schema, release, file.only),
        }));
    else if (queries.length > 0) unread.push(`No query is checked until ${path} is valid.`);
  }
  const assumed = subjects.find(({ isAssumed }) => isAssumed)?.release;
  return { files, unread: [...new Set(unread)], assumed };
}
