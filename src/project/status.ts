// Finds out where each environment stands. It writes nothing.
import { PROJECT_FILE, readFrom } from "../io/index.js";
import { compile, hasErrors } from "../language/index.js";
import { isBehind, type EnvironmentStatus } from "../report/index.js";
import {
  InputError,
  SchemaError,
  toDiagnostics,
  type Command,
  type NextStep,
} from "../support/index.js";
import { causeOf } from "./environments.js";
import type { GraphInput } from "./inputs/graph-input.js";
import { loadInputs } from "./inputs/load.js";
import { proposedCluster, schemaFiles } from "./inputs/schema-files.js";
import { planInputs } from "./plan.js";
import { assumedRelease, type Settings } from "./settings/settings.js";
import { unfinishedRebuildOf } from "./sources/unfinished-rebuild.js";

export interface Status {
  readonly environments: readonly EnvironmentStatus[];
  readonly next: NextStep | undefined;
}

/** An error in the proposed schema is reported once, and is not blamed on the environments. */
async function checkProposed(settings: Settings): Promise<void> {
  for (const { path } of schemaFiles(settings.subject, await proposedCluster(settings))) {
    const schema = compile(readFrom(settings.tree, path), assumedRelease(settings));
    if (hasErrors(schema)) throw new SchemaError(toDiagnostics(schema.source, schema.findings));
  }
}

async function statusOf(name: string, settingsOf: () => Settings): Promise<EnvironmentStatus> {
  let inputs: GraphInput[] | undefined;
  try {
    const settings = settingsOf();
    // The engine's own planner is slow to ask, and has no bearing on whether a graph is behind.
    inputs = (await loadInputs(settings)).map((input) => ({
      ...input,
      accepted: { ...input.accepted, opinion: undefined },
    }));
    const isUnfinished = inputs.some(
      ({ accepted }) => accepted.unfinished ?? unfinishedRebuildOf(accepted),
    );
    return { name, isUnfinished, plans: await planInputs(inputs, settings) };
  } catch (thrown) {
    return { name, error: causeOf(thrown), isUnreachable: inputs === undefined };
  }
}

const commandOf = ({ program, repeated, access }: Settings, ...words: string[]): Command => ({
  words: [
    program,
    "schema",
    ...words,
    ...repeated.subject,
    ...repeated.project,
    ...access.engineFlags,
  ],
});

/** After one environment or one graph is deployed, others may still be behind. */
export function statusStep(settings: Settings): NextStep | undefined {
  const { environments, graph, subject } = settings;
  const hasOthers =
    environments.size > (subject.config !== undefined && graph !== undefined ? 0 : 1);
  return hasOthers
    ? { sentence: "See whether anything else is behind:", command: commandOf(settings, "status") }
    : undefined;
}

function nextStepOf(
  environments: readonly EnvironmentStatus[],
  settings: Settings,
): NextStep | undefined {
  const read = environments.filter((status) => "plans" in status);
  const due =
    read.find(({ isUnfinished }) => isUnfinished) ?? read.find(({ plans }) => isBehind(plans));
  return (
    due && {
      sentence: due.isUnfinished
        ? `See how to finish the migration of ${due.name}:`
        : `See what ${due.name} lacks:`,
      command: commandOf(settings, "plan", "--env", due.name),
    }
  );
}

export async function readStatus(settings: Settings): Promise<Status> {
  if (settings.environments.size === 0)
    throw new InputError(
      `This project has no environments to report on. List them under "environments:" in ${PROJECT_FILE}. If there is no such file yet, "${settings.program} schema init" writes one.`,
    );
  await checkProposed(settings);
  const environments: EnvironmentStatus[] = [];
  for (const [name, settingsOf] of settings.environments)
    environments.push(await statusOf(name, settingsOf));
  return { environments, next: nextStepOf(environments, settings) };
}
