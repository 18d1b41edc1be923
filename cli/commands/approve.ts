import { approveChanges, type ApproveOptions } from "../../src/project/index.js";
import { FORMAT_VERSION } from "../../src/report/index.js";
import { formatOf, type OutputOptions } from "../options.js";
import { EXIT, printJson, printLine } from "../output.js";
import { terminalListener } from "../present.js";

export async function run(options: ApproveOptions & OutputOptions, ids: string[]): Promise<number> {
  const approvals = await approveChanges(ids, options, terminalListener());
  if (formatOf(options) === "json") printJson({ format_version: FORMAT_VERSION, approvals });
  else
    for (const { id, entity, file } of approvals)
      printLine(`Approved ${id} (${entity}) in ${file}.`);
  return EXIT.done;
}
