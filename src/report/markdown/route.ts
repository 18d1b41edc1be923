// The commands of a comment, and its fold on how to deploy.
import { PLANNER_PROGRAM, type Plan, type RouteStep } from "../../plan/index.js";
import { clip, commandLines, type Command, type NextStep } from "../../support/index.js";
import { outlookOf } from "../outlook.js";
import { describeForcing, FORCED_BY } from "../phrases.js";
import { isByHand } from "../rehearsal-step.js";
import { blocks } from "./context.js";
import { bulletList } from "./diagnostics.js";
import { fenced, prose } from "./escape.js";

const COMMAND_WIDTH = 90;

/** Nobody knows which program comes first on a reader's PATH, so the planner goes by the name that always works. */
function commandBlock(command: Command, indent = ""): string {
  const [program = "", ...rest] = command.words.map((word) => clip(word, 400));
  const isOwn = rest[0] === "schema" && rest[1] !== "apply";
  const words = [isOwn ? PLANNER_PROGRAM : program, ...rest];
  return fenced("sh", commandLines({ ...command, words }, COMMAND_WIDTH), indent);
}

export const stepBlock = ({ sentence, command }: NextStep): string =>
  blocks(prose(sentence), command && commandBlock(command));

function listItem({ description, command }: RouteStep, index: number): string {
  const lead = `${index + 1}. `;
  return (
    lead +
    prose(description) +
    (command ? `\n${commandBlock(command, " ".repeat(lead.length))}` : "")
  );
}

/** Says how one graph is deployed. `items` is the longest that a list of changes may be. */
export function routeBlock(plan: Plan, items: number): string {
  const { notes, steps } = plan.route;
  const { summary, forcedBy, caveats } = outlookOf(plan);
  if (summary === "") return "";
  return blocks(
    prose(summary),
    forcedBy.length > 0 &&
      blocks(
        FORCED_BY,
        bulletList(forcedBy, items, (change) => prose(describeForcing(change))),
      ),
    caveats.map(prose).join(" "),
    isByHand(plan) && blocks(notes.map(prose).join(" "), steps.map(listItem).join("\n")),
  );
}
