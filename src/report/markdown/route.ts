import type { Route, RouteStep } from "../../plan/index.js";
import { clip, commandLines } from "../../support/index.js";
import { describeForcing, FORCED_BY } from "../phrases.js";
import { bulletList } from "./diagnostics.js";
import { code, fenced, prose } from "./escape.js";

const COMMAND_WIDTH = 90;

function listItem({ description, command }: RouteStep, index: number): string {
  const lead = `${index + 1}. `;
  if (!command) return lead + prose(description);
  const words = command.words.map((word) => clip(word, 400));
  const lines = commandLines({ ...command, words }, COMMAND_WIDTH);
  return `${lead}${prose(description)}\n${fenced("sh", lines, " ".repeat(lead.length))}`;
}

/** `items` is the longest that a list of changes may be. With 0, only the summary is left. */
export function routeBlocks(
  { kind, summary, forcedBy, notes, steps }: Route,
  items: number,
): string[] {
  const heading = `**Route: ${kind}.** ${summary}`;
  if (items === 0) return [heading];
  const forcing = bulletList(
    forcedBy,
    items,
    (change) => `${prose(describeForcing(change))} (${code(change.id)})`,
  );
  return [
    forcing ? `${heading} ${FORCED_BY}` : heading,
    forcing,
    notes.map(prose).join(" "),
    steps.map(listItem).join("\n"),
  ];
}
