import { approvalsPath, readApprovals, removeApprovals } from "../../src/approvals/file.js";
import { decode } from "../../src/files/encoding.js";
import { readBytes } from "../../src/files/read.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { compile } from "../../src/schema/compile.js";
import { snapshotFolder, storeSnapshot } from "../../src/snapshots/snapshots.js";
import { isError, SchemaError, toDiagnostics } from "../../src/text/diagnostics.js";
import { counted } from "../../src/text/words.js";
import { formatOf, type SchemaOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { printDiagnostics } from "../planning/present.js";
import { checkSnapshotFolders, pickGraph, schemaFiles } from "../planning/schema-files.js";

export async function run(options: SchemaOptions): Promise<number> {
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
  printDiagnostics(diagnostics);

  const snapshots = schemas.map(({ path, bytes, approvals }) => {
    const stored = storeSnapshot(snapshotFolder(path, options.snapshots), bytes);
    // Against the new snapshot there is no change left for an approval to match.
    removeApprovals(
      approvalsPath(path),
      approvals.map(({ id }) => id),
    );
    return { schema: path, ...stored, cleared_approvals: approvals.length };
  });
  if (formatOf(options) === "json") {
    printJson({ format_version: FORMAT_VERSION, snapshots });
  } else {
    for (const { schema, path, created, cleared_approvals: cleared } of snapshots) {
      printLine(
        created ? `Accepted ${schema} as ${path}.` : `${schema} is already accepted, as ${path}.`,
      );
      if (cleared > 0)
        printLine(`Cleared ${counted(cleared, "approval")} from ${approvalsPath(schema)}.`);
    }
  }
  return EXIT.done;
}
