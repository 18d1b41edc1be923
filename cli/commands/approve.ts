import { approverFor } from "../../src/approvals/approver.js";
import { addApprovals, approvalsPath } from "../../src/approvals/file.js";
import type { Change } from "../../src/changes/change.js";
import { InputError } from "../../src/files/errors.js";
import { approvalOf } from "../../src/plan/approvals.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { groupBy } from "../../src/text/lists.js";
import { listed, quote } from "../../src/text/words.js";
import { formatOf, type PlanOptions } from "../options.js";
import { EXIT, printJson, printLine, UsageError, warn } from "../output.js";
import { loadPlans } from "../planning/plans.js";

interface Found {
  readonly change: Change;
  readonly schemaPath: string;
}

const SHORTEST_PREFIX = 4;

function findChange(all: readonly Found[], id: string): Found {
  const matches =
    id.length < SHORTEST_PREFIX ? [] : all.filter(({ change }) => change.id.startsWith(id));
  const [first] = matches;
  if (!first)
    throw new InputError(
      `No change has the id ${quote(id)}, so nothing is approved. Ids are in the plan, and differ once a change is edited.`,
    );
  if (matches.some(({ change }) => change.id !== first.change.id))
    throw new InputError(`Several ids start with ${quote(id)}. Give more of it.`);
  const files = [...new Set(matches.map(({ schemaPath }) => schemaPath))];
  if (files.length > 1)
    throw new UsageError(`The change ${id} is in ${listed(files)}. Pick a graph with --graph ID.`);
  return first;
}

export async function run(
  options: PlanOptions & { readonly reason: string },
  ids: string[],
): Promise<number> {
  const reason = options.reason.trim();
  if (reason === "") throw new UsageError("--reason is empty. Say why the change is acceptable.");
  const all = (await loadPlans(options)).flatMap(({ plan }) =>
    plan.changes.map((change) => ({ change, schemaPath: plan.schemas.after.source.name })),
  );
  const found = [...new Set(ids.map((id) => findChange(all, id)))];

  const saved = [...groupBy(found, ({ schemaPath }) => schemaPath)].flatMap(
    ([schemaPath, group]) => {
      const [file, by] = [approvalsPath(schemaPath), approverFor(schemaPath)];
      const approvals = group.map(({ change }) => approvalOf(change, { reason, by }));
      addApprovals(file, approvals);
      return approvals.map((approval) => ({ ...approval, file }));
    },
  );
  if (formatOf(options) === "json") printJson({ format_version: FORMAT_VERSION, approvals: saved });
  else
    for (const { id, entity, file } of saved) printLine(`Approved ${id} (${entity}) in ${file}.`);
  for (const { change } of found)
    if (!change.inPlace)
      warn(
        `Engine ${options.engine.name} still refuses ${change.id}: an approval does not change that.`,
      );
  return EXIT.done;
}
