import { formatCount } from "../../support/index.js";
import { placeOfQuery, type QueryGroup } from "../queries.js";
import { hang, type Colors } from "./layout.js";

const MOST_QUERIES = 20;

export function querySections(
  groups: readonly QueryGroup[],
  colors: Colors,
  most = MOST_QUERIES,
): string[][] {
  return groups.map(({ title, level, entries }) => [
    colors.bold(`${title} (${formatCount(entries.length)})`),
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
      ? [`  …and ${formatCount(entries.length - most)} more, which --json lists.`]
      : []),
  ]);
}
