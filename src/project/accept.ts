// Records schemas as their next snapshots.
import {
  approvalsPath,
  decode,
  readApprovals,
  readBytes,
  removeApprovals,
  snapshotFolder,
  storeSnapshot,
  type Stored,
} from "../io/index.js";
import { compile } from "../language/index.js";
import { isError, SchemaError, toDiagnostics } from "../support/index.js";
import { checkSnapshotFolders, pickGraph, schemaFiles } from "./inputs/schema-files.js";
import type { Listener, SchemaOptions } from "./options.js";

export interface Acceptance extends Stored {
  readonly schema: string;
  readonly approvalsFile: string;
  readonly clearedApprovals: number;
}

/** Every schema is checked before the first is recorded. */
export async function acceptSchemas(
  options: SchemaOptions,
  listener: Listener,
): Promise<Acceptance[]> {
  const files = await schemaFiles(options);
  checkSnapshotFolders(files, options);
  const schemas = pickGraph(files, options).map(({ path }) => ({
    path,
    bytes: readBytes(path),
    approvals: readApprovals(approvalsPath(path)),
  }));
  const diagnostics = schemas.flatMap(({ path, bytes }) => {
    const source = decode(path, bytes);
    return toDiagnostics(source, compile(source, options.engine).findings);
  });
  if (diagnostics.some(isError)) throw new SchemaError(diagnostics);
  listener.diagnose(diagnostics);

  return schemas.map(({ path, bytes, approvals }) => {
    const stored = storeSnapshot(snapshotFolder(path, options.snapshots), bytes);
    // Against the new snapshot there is no change left for an approval to match.
    removeApprovals(
      approvalsPath(path),
      approvals.map(({ id }) => id),
    );
    return {
      schema: path,
      ...stored,
      approvalsFile: approvalsPath(path),
      clearedApprovals: approvals.length,
    };
  });
}
