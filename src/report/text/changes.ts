import { CLASSES, NOTHING_TO_DO, type Plan } from "../../plan/index.js";
import { counted, formatCount, groupBy } from "../../support/index.js";
import { describeStepsOf } from "../data-steps.js";
import {
  describeLikewise,
  entriesOf,
  listedChanges,
  mergedChange,
  type ChangeEntry,
} from "../entries.js";
import {
  CLASS_COLORS,
  describeEvidence,
  describeRebuildApproval,
  describeRefusal,
  POLICIES,
  signOf,
  TITLES,
} from "../phrases.js";
import { describeQueriesOf } from "../queries.js";
import { renameRemarks } from "../rename-remarks.js";
import { hang, showLocation, WIDTH, type Colors, type Paint } from "./layout.js";

const DETAIL = "      ";
const MOST_ALIKE = 40;

function entryLines(entry: ChangeEntry, remark: string | undefined, colors: Colors): string[] {
  const change = mergedChange(entry);
  const { id, rule, location, inPlace, approval, evidence, policy } = change;
  const reference = `${DETAIL}${entry.changes.length > 1 ? counted(entry.changes.length, "change") : id}  ${rule}  `;
  const detail = (text: string | false | undefined, paint?: Paint): string[] =>
    text ? hang(DETAIL, text, paint) : [];
  return [
    ...hang(
      `  ${signOf(change)} `,
      `${entry.message} ${describeLikewise(entry, MOST_ALIKE)}`.trim(),
      colors[CLASS_COLORS[entry.class]],
    ),
    colors.dim(reference + showLocation(location, WIDTH - reference.length)),
    ...detail(remark),
    ...detail(describeQueriesOf(change), colors.yellow),
    ...(evidence ? hang(`${DETAIL}Data: `, describeEvidence(evidence)) : []),
    ...detail(!inPlace && `REFUSED: ${describeRefusal(change)}.`, colors.magenta),
    ...describeStepsOf(change).flatMap((line) => detail(line)),
    ...detail(describeRebuildApproval(change), colors.cyan),
    ...detail(policy && POLICIES[policy]),
    ...detail(approval && `APPROVED by ${approval.by}: ${approval.reason}`, colors.cyan),
  ];
}

/** Makes a section for each class. Entries with the same advice stand together, so that it is given once. */
export function changeSections(plan: Plan, colors: Colors, isVerbose = false): string[][] {
  const entries = groupBy(
    entriesOf(listedChanges(plan, isVerbose), isVerbose),
    (entry) => entry.class,
  );
  const remarks = renameRemarks(plan);
  return CLASSES.flatMap((name) => {
    const own = entries.get(name) ?? [];
    const blocks = [...groupBy(own, ({ changes }) => changes[0].advice)].map(([advice, group]) => [
      ...group.flatMap((entry) => entryLines(entry, remarks.get(entry.changes[0]), colors)),
      ...(advice === NOTHING_TO_DO ? [] : hang("    Advice: ", advice)),
    ]);
    const [first, ...rest] = blocks;
    const count = own.reduce((sum, { changes }) => sum + changes.length, 0);
    return first
      ? [[colors.bold(`${TITLES[name]} (${formatCount(count)})`), ...first], ...rest]
      : [];
  });
}
