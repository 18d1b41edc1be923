import type { Suggestion } from "../../diff/index.js";
import { openRenames, type Plan } from "../../plan/index.js";
import { formatCount } from "../../support/index.js";
import { hintOutlook } from "../phrases.js";
import { describeLikelyRenames, describeRename } from "../rename-remarks.js";
import { hang, type Colors } from "./layout.js";

const MOST_RENAMES = 25;

function renameLines(renames: readonly Suggestion[], most: number, colors: Colors): string[] {
  const hidden = renames.length - most;
  return [
    ...renames
      .slice(0, most)
      .flatMap((one) =>
        hang("  ? ", `${describeRename(one)}, on line ${one.location.line}`, colors.red),
      ),
    ...(hidden > 0 ? [`  …and ${formatCount(hidden)} more, which --verbose lists.`] : []),
  ];
}

export function renameSections(plan: Plan, colors: Colors, isVerbose: boolean): string[][] {
  const { likely, lessSure } = openRenames(plan);
  const most = isVerbose ? Infinity : MOST_RENAMES;
  const section = (
    title: string,
    renames: readonly Suggestion[],
    remark: () => string,
  ): string[] =>
    renames.length === 0
      ? []
      : [
          colors.bold(`${title} (${formatCount(renames.length)})`),
          ...renameLines(renames, most, colors),
          ...hang("  ", remark()),
        ];
  const unfold =
    likely.length > 1 && !isVerbose
      ? " If these are not renames, run with --verbose to see them as drops."
      : "";
  return [
    section(
      "Likely renames",
      likely,
      () => `${describeLikelyRenames(plan)} ${hintOutlook(plan)}${unfold}`,
    ),
    section(
      "Possible renames, less sure",
      lessSure,
      () => "The new property has the type and the place of the dropped one.",
    ),
  ];
}
