// Checks schema and query files, and respells schemas if asked.
import { fixSchema } from "../diff/index.js";
import { NEWEST, type Release } from "../engine/index.js";
import {
  decode,
  readBytes,
  readSource,
  readStandardInput,
  replaceFile,
  WORKING_TREE,
} from "../io/index.js";
import { compile, hasErrors, lintQueries, type Schema } from "../language/index.js";
import {
  InputError,
  listed,
  toDiagnostics,
  UsageError,
  type Diagnostic,
} from "../support/index.js";
import { isQueryFile, namedQueryFiles } from "./inputs/queries.js";
import { proposedCluster, schemaFiles } from "./inputs/schema-files.js";
import { defaultSubject, findProject, noSubject } from "./settings/find.js";

export interface CheckOptions {
  readonly engine?: Release;
  readonly fix?: boolean;
  /** What queries are checked against. */
  readonly schema?: string;
  readonly queries?: readonly string[];
}

export interface CheckedFile {
  readonly path: string;
  readonly diagnostics: readonly Diagnostic[];
  /** How many spellings were rewritten, if the file was. */
  readonly fixed?: number;
  readonly schema?: Schema;
}

export interface CheckResult {
  readonly files: readonly CheckedFile[];
  /** Why each of the other files could not be read. */
  readonly unread: readonly string[];
}

async function checkSchemaFile(
  path: string,
  { engine = NEWEST, fix }: CheckOptions,
): Promise<CheckedFile> {
  const bytes = path === "-" ? undefined : readBytes(path);
  const written = compile(bytes ? decode(path, bytes) : await readStandardInput(), engine);
  const schema = fix ? fixSchema(written, engine) : written;
  const diagnostics = toDiagnostics(schema.source, schema.findings);
  if (schema === written) return { path, diagnostics, schema };
  replaceFile(path, schema.source.text, bytes);
  const fixed = toDiagnostics(written.source, written.findings).filter(({ fixable }) => fixable);
  return { path, diagnostics, schema, fixed: fixed.length };
}

function sortOut(
  paths: readonly string[],
  options: CheckOptions,
): Record<"schemas" | "queries", string[]> {
  const named = namedQueryFiles(options.queries ?? [], WORKING_TREE);
  if (options.queries && named.length === 0)
    throw new InputError(`There is no .gq file in ${listed(options.queries)}.`);
  const schemas = [
    ...new Set([options.schema ?? [], paths.filter((path) => !isQueryFile(path))].flat()),
  ];
  const queries = [...new Set([...paths.filter(isQueryFile), ...named])];
  if (queries.length > 0 && options.schema === undefined && schemas.length !== 1)
    throw new UsageError("Name the schema that the queries are for, with --schema FILE.");

  if (options.fix && schemas.includes("-"))
    throw new UsageError("--fix rewrites files, so it cannot take standard input.");
  return { schemas, queries };
}

/** With no schema named, it is the one that a plan would take, or those of its cluster. */
async function withDefaults(
  paths: readonly string[],
  options: CheckOptions,
): Promise<CheckOptions & { readonly more: readonly string[] }> {
  const project = await findProject(WORKING_TREE);
  const filled = { ...options, engine: options.engine ?? project.engine, more: [] };
  if (options.schema !== undefined || !paths.every(isQueryFile)) return filled;
  const subject = defaultSubject(project, WORKING_TREE);
  if (!subject) throw noSubject(WORKING_TREE);
  const named = { ...subject, program: "" };
  const more = schemaFiles(named, await proposedCluster(named)).map(({ path }) => path);
  return {
    ...filled,
    more,
    queries:
      options.queries ?? (paths.length === 0 && more.length === 1 ? project.queries : undefined),
  };
}

/** A path `-` is standard input. */
export async function checkFiles(
  paths: readonly string[],
  given: CheckOptions,
): Promise<CheckResult> {
  const options = await withDefaults(paths, given);
  const { schemas, queries } = sortOut([...paths, ...options.more], options);
  const files: CheckedFile[] = [];
  const unread: string[] = [];
  async function note(check: () => Promise<CheckedFile> | CheckedFile): Promise<void> {
    try {
      files.push(await check());
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      unread.push(thrown.message);
    }
  }
  for (const path of schemas) await note(() => checkSchemaFile(path, options));
  const schema = files.find(({ path }) => path === schemas[0])?.schema;
  if (schema && !hasErrors(schema))
    for (const path of queries)
      await note(() => ({
        path,
        diagnostics: lintQueries(readSource(path), schema, options.engine ?? NEWEST),
      }));
  else if (queries.length > 0)
    unread.push(`No query is checked until ${schemas[0] ?? ""} is valid.`);
  return { files, unread };
}
