// Gives up the unfinished migration of a cluster's graphs.
import { splitMark } from "../../plan/index.js";
import { describeResourceChange, type ClusterSummary } from "../../report/index.js";
import { capitalized, listed } from "../../support/index.js";
import { abandon } from "../migrate/abandon.js";
import { survey } from "../migrate/survey.js";
import { refuseHeld, requireActor } from "./refusals.js";
import { subjectOf, type ClusterRun } from "./run.js";

export async function abandonCluster(run: ClusterRun): Promise<ClusterSummary> {
  const { context, control, facts } = run;
  const members = run.members.filter(({ isPicked, live }) => isPicked && live);
  const isMarked = members.some(({ live }) => live && splitMark(live).mark);
  if (isMarked) {
    requireActor(control.cluster, context);
    await refuseHeld(control, context);
  }
  const applied = facts.changes.filter(({ kind, graph, name, operation }) => {
    const member = run.members.find(({ id }) => id === graph);
    const staysOut = kind === "query" && member?.unfitting.includes(name);
    return !staysOut && (!member || member.live) && !(kind === "graph" && operation === "create");
  });
  if (isMarked && applied.length > 0)
    context.listener.warn(
      `Only an apply of the cluster's folder can remove the mark, and that changes more. ${capitalized(listed(applied.map(describeResourceChange), "and", Infinity))}.`,
    );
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
    changes: isMarked ? applied : [],
    outcome: isAbandoned ? "abandoned" : "nothing-to-do",
    graphs,
  };
}
