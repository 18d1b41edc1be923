import { decode } from "../../src/files/encoding.js";
import { readBytes } from "../../src/files/read.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { compile } from "../../src/schema/compile.js";
import { snapshotFolder, storeSnapshot } from "../../src/snapshots/snapshots.js";
import { isError, SchemaError, toDiagnostics } from "../../src/text/diagnostics.js";
import { formatOf, type SchemaOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { printDiagnostics } from "../planning/present.js";
import { checkSnapshotFolders, pickGraph, schemaFiles } from "../planning/schema-files.js";

export async function run(options: SchemaOptions): Promise<number> {
  const files = await schemaFiles(options);
  checkSnapshotFolders(files, options);
  const schemas = pickGraph(files, options).map(({ path }) => ({ path, bytes: readBytes(path) }));
  const diagnostics = schemas.flatMap(({ path, bytes }) => {
    const source = decode(path, bytes);
    return toDiagnostics(source, compile(source, options.engine).findings);
  });
  if (diagnostics.some(isError)) throw new SchemaError(diagnostics);
  printDiagnostics(diagnostics);

  const snapshots = schemas.map(({ path, bytes }) => ({
    schema: path,
    ...storeSnapshot(snapshotFolder(path, options.snapshots), bytes),
  }));
  if (formatOf(options) === "json") {
    printJson({ format_version: FORMAT_VERSION, snapshots });
  } else {
    for (const { schema, path, created } of snapshots)
      printLine(
        created ? `Accepted ${schema} as ${path}.` : `${schema} is already accepted, as ${path}.`,
      );
  }
  return EXIT.done;
}
