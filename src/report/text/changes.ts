import { NOTHING_TO_DO, type Change, type ChangeClass, type Plan } from "../../plan/index.js";
import { formatCount, groupBy } from "../../support/index.js";
import { CLASS_COLORS, describeEvidence, describeRefusal, signOf, TITLES } from "../phrases.js";
import { describeQueriesOf } from "../queries.js";
import { hang, showLocation, WIDTH, type Colors } from "./layout.js";

const DETAIL = "      ";

function changeLines(change: Change, remark: string | undefined, colors: Colors): string[] {
  const { id, rule, message, location, inPlace, approval, evidence } = change;
  const reference = `${DETAIL}${id}  ${rule}  `;
  return [
    ...hang(`  ${signOf(change)} `, message, colors[CLASS_COLORS[change.class]]),
    colors.dim(reference + showLocation(location, WIDTH - reference.length)),
    ...(remark ? hang(DETAIL, remark) : []),
    ...(change.queries ? hang(DETAIL, describeQueriesOf(change), colors.yellow) : []),
    ...(evidence ? hang(`${DETAIL}Data: `, describeEvidence(evidence)) : []),
    ...(inPlace ? [] : hang(DETAIL, `REFUSED: ${describeRefusal(change)}.`, colors.magenta)),
    ...(approval
      ? hang(DETAIL, `APPROVED by ${approval.by}: ${approval.reason}`, colors.cyan)
      : []),
  ];
}

/** One class's changes. Those with the same advice stand together, and it is given once. */
export function classSection(
  { changes }: Plan,
  name: ChangeClass,
  remarks: ReadonlyMap<Change, string>,
  colors: Colors,
): string[][] {
  const own = changes.filter((change) => change.class === name);
  if (own.length === 0) return [];
  const heading = colors.bold(`${TITLES[name]} (${formatCount(own.length)})`);
  return [...groupBy(own, ({ advice }) => advice)].map(([advice, group], index) => [
    ...(index === 0 ? [heading] : []),
    ...group.flatMap((change) => changeLines(change, remarks.get(change), colors)),
    ...(advice === NOTHING_TO_DO ? [] : hang("    Advice: ", advice)),
  ]);
}
