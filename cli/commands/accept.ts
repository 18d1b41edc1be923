import { acceptSchemas, type SchemaOptions } from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import { counted } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

export async function run(options: SchemaOptions & OutputOptions): Promise<number> {
  const accepted = await acceptSchemas(options, terminalListener());
  if (formatOf(options) === "json") {
    const snapshots = accepted.map(({ schema, path, created, clearedApprovals }) => ({
      schema,
      path,
      created,
      cleared_approvals: clearedApprovals,
    }));
    printJson({ format_version: FORMAT_VERSION, snapshots });
    return EXIT.done;
  }
  for (const { schema, path, created, approvalsFile, clearedApprovals } of accepted) {
    printLine(
      created ? `Accepted ${schema} as ${path}.` : `${schema} is already accepted, as ${path}.`,
    );
    if (clearedApprovals > 0)
      printLine(`Cleared ${counted(clearedApprovals, "approval")} from ${approvalsFile}.`);
  }
  return EXIT.done;
}
