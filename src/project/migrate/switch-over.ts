// After a rebuild, an environment names the old graph until a person changes the project file.
import { dirname, isAbsolute, relative } from "node:path";
import { asPath, isRemote, type Release } from "../../engine/index.js";
import { WORKING_TREE } from "../../io/index.js";
import type { Change, PendingSwitch, StoredApproval } from "../../plan/index.js";
import { InputError, yamlValue } from "../../support/index.js";
import { schemasOfRun, type PastRun } from "../convert/past-runs.js";
import type { Listener } from "../listener.js";
import { changesBetween } from "../newer-ref.js";
import type { Settings } from "../settings/settings.js";
import type { Accepted } from "../sources/accepted.js";
import { graphIdentity } from "./engine.js";
import { knownRuns } from "./known-runs.js";

/**
 * Says how to point the environment at the new graph. Returns undefined if the command names no environment.
 * `to` is the new graph, if that is known.
 */
export function switchAdvice(
  { addressLine, environment = "", subject }: Settings,
  to: string | undefined,
): string | undefined {
  if (!addressLine) return undefined;
  const { file, line, key, hasVariable } = addressLine;
  const lead = `Change line ${line} of ${file}${hasVariable ? ", or the variable in that line" : ""}, so that ${environment} names the new ${subject.config === undefined ? "graph" : "root"}`;
  if (to === undefined) return `${lead}.`;
  const path = isRemote(to) || isAbsolute(to) ? to : asPath(relative(dirname(file), to));
  return `${lead} (${key}: ${yamlValue(path)}).`;
}

/** Whether a run has rebuilt the graph for some of these changes. */
function hasRebuiltFor(
  { folder, journal }: PastRun,
  ahead: readonly Change[],
  release: Release,
): boolean {
  const schemas = schemasOfRun(folder);
  if (journal.to === undefined || journal.state !== "finished" || !schemas) return false;
  return (changesBetween(...schemas, release) ?? []).some(({ id }) =>
    ahead.some((one) => one.id === id),
  );
}

/** Finds a finished rebuild for these changes, if the environment still names the graph from before it. */
export function pendingSwitch(
  accepted: Accepted,
  ahead: readonly Change[],
  release: Release,
  settings: Settings,
  runs: readonly PastRun[] = knownRuns(accepted),
): PendingSwitch | undefined {
  const { addressLine, environment = "", subject } = settings;
  const identity = graphIdentity(accepted.uri, accepted.target);
  const rebuilt = runs.find(
    (run) => run.journal.graph === identity && hasRebuiltFor(run, ahead, release),
  )?.journal.to;
  if (rebuilt === undefined || !addressLine) return undefined;
  const to = isRemote(rebuilt) ? rebuilt : relative(".", rebuilt);
  const named = subject.config === undefined ? to : to.replace(/\/graphs\/[^/]+$/, "");
  return {
    to,
    sentence: `${accepted.uri} was rebuilt as ${to}, but ${environment} still names the old graph. ${switchAdvice(settings, named) ?? ""}`,
  };
}

export interface Recorded {
  readonly path: string;
  readonly accepted: Accepted;
  readonly approvals: readonly StoredApproval[];
  readonly release: Release;
}

/** A deploy must not end as a success while its environment still names the graph from before the rebuild. */
export function refuseOldGraph(
  { path, accepted, approvals, release }: Recorded,
  settings: Settings,
  { warn }: Listener,
): void {
  const { addressLine } = settings;
  const file = addressLine && WORKING_TREE.read(path);
  const ahead = (file && changesBetween(accepted.source, file, release)) ?? [];
  if (ahead.length === 0) return;
  const pending = pendingSwitch(accepted, ahead, release, settings);
  if (pending)
    throw new InputError(`Nothing is recorded. ${pending.sentence} Then run this command again.`);
  const refused = ahead.filter(({ inPlace }) => !inPlace);
  const advice = `Have you rebuilt the graph? ${switchAdvice(settings, undefined) ?? ""}`;
  if (refused.some(({ id }) => approvals.some((one) => one.rebuild && one.id === id)))
    throw new InputError(
      `${accepted.uri} lacks the changes for which a rebuild is approved, so nothing is recorded. ${advice} If you have not rebuilt the graph, migrate it first.`,
    );
  if (refused.length > 0)
    warn(`${accepted.uri} lacks changes of ${path} that the engine refuses in place. ${advice}`);
}
