import { acceptSchemas, type PlanOptions } from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import { counted } from "../../src/support/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

export async function run(options: PlanOptions & OutputOptions): Promise<number> {
  const accepted = await acceptSchemas(options, terminalListener());
  if (formatOf(options) === "json") {
    const snapshots = accepted.map(({ schema, uri, path, created, clearedApprovals }) => ({
      schema,
      uri,
      path,
      created,
      cleared_approvals: clearedApprovals,
    }));
    printJson({ format_version: FORMAT_VERSION, snapshots });
    return EXIT.done;
  }
  for (const { uri, path, created, approvalsFile, clearedApprovals } of accepted) {
    printLine(created ? `Accepted ${uri} as ${path}.` : `${uri} is already accepted, as ${path}.`);
    if (clearedApprovals > 0)
      printLine(`Cleared ${counted(clearedApprovals, "approval")} from ${approvalsFile}.`);
  }
  return EXIT.done;
}
