import type { Route, RouteStep } from "../../plan/index.js";
import { clip, commandLines, counted, type Command } from "../../support/index.js";
import { describeForcing, FORCED_BY } from "../phrases.js";
import { blocks, foldedBlock } from "./context.js";
import { bulletList } from "./diagnostics.js";
import { fenced, prose } from "./escape.js";

const COMMAND_WIDTH = 90;
const MOST_UNFOLDED = 2;

export function commandBlock(command: Command, indent = ""): string {
  const words = command.words.map((word) => clip(word, 400));
  return fenced("sh", commandLines({ ...command, words }, COMMAND_WIDTH), indent);
}

function listItem({ description, command }: RouteStep, index: number): string {
  const lead = `${index + 1}. `;
  return (
    lead +
    prose(description) +
    (command ? `\n${commandBlock(command, " ".repeat(lead.length))}` : "")
  );
}

/** `items` is the longest that a list of changes may be. With 0, only the summary is left. */
export function routeBlock(
  { kind, summary, forcedBy, notes, steps }: Route,
  items: number,
): string {
  const heading = `**Route: ${kind}.** ${summary}`;
  if (items === 0 || kind === "none") return heading;
  const body = blocks(
    forcedBy.length > 0 &&
      blocks(
        FORCED_BY,
        bulletList(forcedBy, items, (change) => prose(describeForcing(change))),
      ),
    notes.map(prose).join(" "),
    steps.map(listItem).join("\n"),
  );
  return blocks(
    heading,
    steps.length > MOST_UNFOLDED ? foldedBlock(counted(steps.length, "step"), body) : body,
  );
}
