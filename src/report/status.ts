// Where each environment stands, one line for each.
import { allChanges, summarize, worstVerdict, type GraphPlan } from "../plan/index.js";
import { counted, printable, widthOf, type NextStep } from "../support/index.js";
import { errorToJson, FORMAT_VERSION } from "./json.js";
import { describeCounts, describeRelease } from "./phrases.js";
import { paragraphs, type Colors } from "./text/layout.js";
import { nextStepLines } from "./text/steps.js";

export type EnvironmentStatus = { readonly name: string } & (
  | {
      readonly plans: readonly GraphPlan[];
      /** A migration or a rebuild of one of the graphs has not finished. */
      readonly isUnfinished: boolean;
    }
  | {
      readonly error: string;
      /** False if the environment was read, but its schema cannot be compared with the proposed one. */
      readonly isUnreachable: boolean;
    }
);

const removedQueries = (plans: readonly GraphPlan[]): number =>
  plans.flatMap(({ plan }) => plan.queries?.removed ?? []).length;

export const isBehind = (plans: readonly GraphPlan[]): boolean =>
  plans.some(({ plan }) => plan.verdict !== "none" || plan.removal) || removedQueries(plans) > 0;

function stateOf(status: EnvironmentStatus, colors: Colors): string {
  if ("error" in status)
    return `${colors.red(status.isUnreachable ? "unreachable" : "cannot be planned")}: ${printable(status.error)}`;
  const { plans, isUnfinished } = status;
  if (isUnfinished) return colors.red("in an unfinished migration");
  if (!isBehind(plans)) return colors.green("up to date");
  const rebuilt = plans.find(({ plan }) => plan.pendingSwitch)?.plan.pendingSwitch?.to;
  if (rebuilt !== undefined)
    return `${colors.yellow("behind")}, because it still names the graph that was rebuilt as ${printable(rebuilt)}`;
  const changes = allChanges(plans);
  const removed = removedQueries(plans);
  const parts = [
    changes.length > 0 &&
      ` by ${counted(changes.length, "change")} (${describeCounts(summarize(changes))})`,
    removed > 0 &&
      `, and still has ${counted(removed, "removed stored query", "removed stored queries")}`,
  ];
  return colors.yellow("behind") + parts.filter(Boolean).join("");
}

function releaseOf(status: EnvironmentStatus): string {
  const engine = "plans" in status ? status.plans[0]?.plan.engine : undefined;
  return engine ? `engine ${describeRelease(engine)}` : "engine unknown";
}

export function statusText(
  statuses: readonly EnvironmentStatus[],
  next: NextStep | undefined,
  colors: Colors,
): string {
  const padded = (cells: readonly string[]): string[] => {
    const width = Math.max(...cells.map(widthOf));
    return cells.map((cell) => cell + " ".repeat(width - widthOf(cell)));
  };
  const names = padded(statuses.map(({ name }) => printable(name)));
  const releases = padded(statuses.map(releaseOf));
  return paragraphs([
    statuses.map((status, index) =>
      [colors.bold(names[index] ?? ""), releases[index], stateOf(status, colors)].join("  "),
    ),
    nextStepLines(next && [next], colors),
  ]);
}

function environmentToJson(status: EnvironmentStatus): object {
  if ("error" in status) return { name: status.name, error: status.error };
  const { name, plans, isUnfinished } = status;
  const { loadsMade, loads } = plans.find(({ plan }) => plan.unfinished)?.plan.unfinished ?? {};
  const removed = removedQueries(plans);
  return {
    name,
    engine: plans[0]?.plan.engine.release.name,
    engine_from: plans[0]?.plan.engine.from ?? "default",
    verdict: worstVerdict(plans),
    changes: allChanges(plans).length,
    ...(removed > 0 && { removed_queries: removed }),
    ...(isUnfinished && { unfinished: { loads_made: loadsMade, loads } }),
  };
}

/** Returns the error with which the command ends, if it cannot tell where some environment stands. */
export function statusFailure(statuses: readonly EnvironmentStatus[]): string | undefined {
  const count = statuses.filter((status) => "error" in status).length;
  return count === 0 ? undefined : `The state of ${counted(count, "environment")} is unknown.`;
}

export function statusToJson(statuses: readonly EnvironmentStatus[]): object {
  const failure = statusFailure(statuses);
  return {
    ...(failure === undefined ? { format_version: FORMAT_VERSION } : errorToJson(failure, [])),
    environments: statuses.map(environmentToJson),
  };
}
