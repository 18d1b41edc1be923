// Migrates one graph, or a rehearsal's copy of one: it decides, checks, asks, and executes.
import { proposedOf } from "../compare.js";
import { abandon } from "./abandon.js";
import { assess, assessCopy } from "./assess.js";
import { checkPlaces } from "./check.js";
import { afterViolations } from "./next.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { prepare } from "./prepare.js";
import { realPathOf } from "./site.js";
import { survey, type Subject } from "./survey.js";

export async function runMigration(
  subject: Subject,
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { identity, work } = subject;
  // A deploy may run again with the same --to after its environment has switched to the new graph.
  const isSwitched =
    options.to !== undefined && !options.rebuild && realPathOf(options.to) === identity;
  checkPlaces(identity, work, isSwitched ? undefined : options.to);
  const surveyed = await survey(subject, proposedOf(subject.input), options);
  if (!surveyed.isProposed) checkPlaces(identity, work, options.to);
  if (options.abandon && !(options.rebuild && surveyed.progress))
    return { summary: await abandon(subject, surveyed, listener) };
  const assessment = options.abandon
    ? assessCopy(subject, surveyed)
    : await assess(subject, surveyed, listener);
  if (assessment.stopped) return { stopped: [{ id: undefined, plan: assessment.stopped }] };
  const prepared = await prepare(assessment, listener);
  if ("summary" in prepared) return prepared;

  const { preview } = prepared;
  const { resumed: loads = "", to } = preview;
  await listener.confirm(options.abandon ? { name: surveyed.name, loads, to } : preview);
  const started = prepared.start();
  const violations = await started.checkRows();
  return violations
    ? { violations, next: afterViolations(violations, assessment.plan, options) }
    : { summary: await started.write() };
}
