import type { Plan } from "../../plan/index.js";
import { formatCount, listed } from "../../support/index.js";
import { listedQueryGroups, placeOfQuery, queryGroups } from "../queries.js";
import { hang, type Colors } from "./layout.js";

const MOST_QUERIES = 20;

export function querySections(plan: Plan, colors: Colors, isVerbose: boolean): string[][] {
  const most = isVerbose ? Infinity : MOST_QUERIES;
  return (isVerbose ? queryGroups(plan.queries) : listedQueryGroups(plan)).map(
    ({ title, level, entries, isAside }) => {
      const heading = colors.bold(`${title} (${formatCount(entries.length)})`);
      if (isAside && !isVerbose)
        return [
          heading,
          ...hang(
            "  ",
            `${listed(
              entries.map(({ name = "" }) => name),
              "and",
              3,
            )}. Run with --verbose to see why.`,
          ),
        ];
      return [
        heading,
        ...entries
          .slice(0, most)
          .flatMap((entry) => [
            ...hang(
              "  ! ",
              [entry.name, placeOfQuery(entry)].filter(Boolean).join(" at "),
              level === "error" ? colors.red : colors.yellow,
            ),
            ...hang("      ", entry.message),
          ]),
        ...(entries.length > most
          ? [`  …and ${formatCount(entries.length - most)} more, which --verbose lists.`]
          : []),
      ];
    },
  );
}
