// Abandons the unfinished migration of a cluster's graphs.
import type { ResourceChange } from "../../engine/index.js";
import { splitMark } from "../../plan/index.js";
import { asSentences, describeResourceChange, type ClusterSummary } from "../../report/index.js";
import { InputError, listed } from "../../support/index.js";
import { abandon } from "../migrate/abandon.js";
import { forceStep } from "../migrate/remedies.js";
import { survey } from "../migrate/survey.js";
import { refuseHeld, requireActor } from "./refusals.js";
import { subjectOf, type ClusterRun } from "./run.js";

/** What an apply changes while every graph keeps its schema, and no graph is added. */
function sideEffectsOf({ facts, members }: ClusterRun): ResourceChange[] {
  return facts.changes.flatMap((change) => {
    const member = members.find(({ id }) => id === change.graph);
    if (change.kind !== "query" || !member?.unfitting.includes(change.name)) return change;
    return change.operation === "create" ? [] : { ...change, operation: "delete" };
  });
}

/** No gate checks --abandon, so without --force it must not remove anything or change anyone's access. */
function checkSideEffects(changes: readonly ResourceChange[], { context }: ClusterRun): void {
  const { options, listener } = context;
  if (changes.length === 0) return;
  const cause = `Only an apply of the cluster's folder can remove the mark, and that apply would make other changes too. ${asSentences(changes.map(describeResourceChange))}`;
  const isHarmless = changes.every(
    ({ kind, operation }) => kind === "schema" || (kind === "query" && operation !== "delete"),
  );
  if (!isHarmless && !options.force)
    throw new InputError(`${cause} Nothing is written.`, {
      remedies: [
        forceStep(options, "Take those changes out of the files for now. Or apply them too:"),
      ],
    });
  listener.warn(cause);
}

export async function abandonCluster(run: ClusterRun): Promise<ClusterSummary> {
  const { context, control, facts } = run;
  const members = run.members.filter(({ isPicked, live }) => isPicked && live);
  const isMarked = members.some(({ live }) => live && splitMark(live).mark);
  const applied = isMarked ? sideEffectsOf(run) : [];
  if (isMarked) {
    requireActor(control.cluster, context);
    await refuseHeld(control, context);
    checkSideEffects(applied, run);
  }
  const graphs = [];
  for (const member of members) {
    const { id, proposed, options, listener, unfitting } = member;
    const subject = subjectOf(member, run);
    const summary = await abandon(subject, await survey(subject, proposed, options), listener);
    const lost = `These stored queries do not fit the schema that ${id} has now, so the cluster does not serve them: ${listed(unfitting)}.`;
    const remarks = [
      ...(summary.remarks ?? []),
      ...(isMarked && unfitting.length > 0 ? [lost] : []),
    ];
    graphs.push({ id, summary: { ...summary, remarks } });
  }
  const isAbandoned = graphs.some(({ summary }) => summary.outcome === "abandoned");
  return {
    ...facts,
    changes: applied,
    outcome: isAbandoned ? "abandoned" : "nothing-to-do",
    graphs,
  };
}
