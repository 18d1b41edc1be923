// Checks schema files, and respells them if asked.
import { fixSchema } from "../diff/index.js";
import { NEWEST, type Release } from "../engine/index.js";
import { decode, readBytes, readStandardInput, replaceFile } from "../io/index.js";
import { compile } from "../language/index.js";
import { InputError, toDiagnostics, UsageError, type Diagnostic } from "../support/index.js";

export interface CheckOptions {
  readonly engine?: Release;
  readonly fix?: boolean;
}

export interface CheckedFile {
  readonly path: string;
  readonly diagnostics: readonly Diagnostic[];
  /** How many spellings were rewritten, if the file was. */
  readonly fixed?: number;
}

export interface CheckResult {
  readonly files: readonly CheckedFile[];
  /** Why each of the other files could not be read. */
  readonly unread: readonly string[];
}

async function checkFile(
  path: string,
  { engine = NEWEST, fix }: CheckOptions,
): Promise<CheckedFile> {
  const bytes = path === "-" ? undefined : readBytes(path);
  const written = compile(bytes ? decode(path, bytes) : await readStandardInput(), engine);
  const schema = fix ? fixSchema(written, engine) : written;
  const diagnostics = toDiagnostics(schema.source, schema.findings);
  if (schema === written) return { path, diagnostics };
  replaceFile(path, schema.source.text, bytes);
  const fixed = toDiagnostics(written.source, written.findings).filter(({ fixable }) => fixable);
  return { path, diagnostics, fixed: fixed.length };
}

/** A path `-` is standard input. */
export async function checkFiles(
  paths: readonly string[],
  options: CheckOptions,
): Promise<CheckResult> {
  if (options.fix && paths.includes("-"))
    throw new UsageError("--fix rewrites files, so it cannot take standard input.");
  const files: CheckedFile[] = [];
  const unread: string[] = [];
  for (const path of paths) {
    try {
      files.push(await checkFile(path, options));
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      unread.push(thrown.message);
    }
  }
  return { files, unread };
}
