// The sentence of each action.
import { membersOf, typeOf } from "../../diff/index.js";
import { firstRelease, isRemote } from "../../engine/index.js";
import { entityName } from "../../language/index.js";
import { clip, commandLine, counted, listed, PLACEHOLDERS } from "../../support/index.js";
import type { Change } from "../changes/change.js";
import { isAssumed } from "../steps/predict.js";
import type { ActionOf, ManualTask, RouteAction } from "./actions.js";
import { wayTo } from "./cluster.js";
import { withClusterLock } from "./cluster-lock.js";
import { commandOf, engineCommandOf, isHosted, statusCommand } from "./commands.js";
import { embeddedTexts } from "../migration/embeddings.js";
import type { ClusterLocation, RouteStep } from "./route.js";
import { isServed, newGraphId, optimizedGraph, type RouteTarget } from "./target.js";

const ONE_BRANCH = "First delete every branch except main: merging a branch is not enough.";
const OTHER_LOADS =
  "If the command prints its own load commands, use those instead of the load below.";

const EXPORTS: Record<ActionOf<"export">["purpose"], string> = {
  backup: "Export the graph, because the next steps delete some of its data.",
  backfill:
    "Stop all writes, and export the graph. Check that the command exits 0. An interrupted export looks complete.",
  rebuild:
    "Stop all writes, merge any branch that you need, and export main. Check that the command exits 0. An interrupted export looks complete.",
  "other-graph": "Export another graph of the cluster from the old root.",
};

/** Names what a change is about, such as `Person.email` or `Person(first, last)`. */
function subjectOfChange({ difference, evidence, entity }: Change): string {
  const members = difference.kind === "constraint" ? membersOf(difference.slot) : [];
  const subject =
    members.length > 1 ? `${typeOf(difference).name}(${members.join(", ")})` : entityName(entity);
  return (
    clip(subject, 100) + (evidence?.isConclusive ? ` (${counted(evidence.affected, "row")})` : "")
  );
}

const subjects = (changes: readonly Change[]): string =>
  listed([...new Set(changes.map(subjectOfChange))]);

const isInNewRoot = ({ routeArguments: { location } }: RouteTarget): boolean =>
  location.kind === "cluster" && location.isNewRoot === true;

function applySentence({ purpose, dropsLast }: ActionOf<"apply">, target: RouteTarget): string {
  const sentence = {
    whole: `Apply the schema. ${ONE_BRANCH}`,
    "first-stage": `Apply stage 1, in which the new properties are still optional${dropsLast ? " and nothing is dropped yet" : ""}. ${ONE_BRANCH}`,
    "last-stage": "Apply stage 2, which is the proposed schema.",
    "new-graph": `Apply the cluster's configuration, which creates ${isInNewRoot(target) ? "every graph in the new root, with no rows" : "the new graph"}.`,
    removal: "Apply the cluster's configuration, which deletes the graph's data.",
  }[purpose];
  return isHosted(target)
    ? `${sentence} A hosted cluster takes no local folder. Send the folder with the engine's "cluster push", and then run its "cluster plan" and "cluster apply --plan".`
    : sentence;
}

function loadSentence({ purpose, piece, maxBytes }: ActionOf<"load">): string {
  if (piece) return `Load piece ${piece[0]} of ${piece[1]}.`;
  if (purpose === "other-graph")
    return 'Load that export into the new root. If that graph\'s schema changes too, or the file is too large for one load, convert the export first with "schema rewrite", and run only the loads that it prints for that graph.';
  if (purpose === "batch") return "Merge the batch, once the graph has the proposed schema.";
  if (maxBytes) return "Load the rows, and raise the engine's limit of 32 MiB for each type.";
  return purpose === "rebuild"
    ? "Load the converted rows."
    : "Load the backfill. Its rows must be complete: a merge erases every property that a row leaves out.";
}

function optimizeSentence({ purpose }: ActionOf<"optimize">, target: RouteTarget): string {
  const { keepsClusterLock, optimizeHidesFailures } = target.engine.release;
  const isUnguarded =
    target.routeArguments.location.kind === "cluster" && keepsClusterLock.length === 0;
  return [
    purpose === "new-graph"
      ? "Build the new graph's indexes."
      : "Rebuild the indexes. Until then, text search on a changed type can miss rows.",
    purpose !== "new-graph" && isUnguarded && "Nothing else may write to the graph meanwhile.",
    optimizeHidesFailures && "Read the report: the command exits 0 even if it failed for a type.",
    isServed("optimize", target) &&
      "The server must run with OMNIGRAPH_OPERATION_ROUTES=true, and your token needs the maintain permission. Otherwise stop the server, run optimize on the cluster's storage root, and release the lock with cluster force-unlock.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** Returns the command that builds the graph's indexes, or undefined if the release has none for that graph. */
export function optimizeLine(target: RouteTarget): string | undefined {
  const graph = optimizedGraph(target);
  return graph && commandLine(engineCommandOf(["optimize", ...graph], target));
}

/** What to do where the release has no `optimize` for the graph. */
export function withoutOptimize(target: RouteTarget): string {
  const { name } = target.engine.release;
  const risk = "so text search on a changed type may miss rows. Check your search queries.";
  if (isHosted(target))
    return `You cannot run optimize on a hosted cluster, ${risk} If they miss rows, ask the cluster's operator to build the indexes.`;
  const { location } = target.routeArguments;
  const line = optimizeLine(target);
  if (location.kind === "cluster" && location.way === "served" && line !== undefined)
    return `A server of ${name} cannot run optimize, ${risk} To build the indexes, stop the server, run "${line}", and release the lock with the engine's "cluster force-unlock".`;
  const way =
    location.kind === "cluster"
      ? `upgrade to ${firstRelease(({ objectStores }) => objectStores === "roots")} or later, and run optimize on the cluster's root`
      : "stop all writers, copy the graph to a local folder, run optimize there, and copy the folder back";
  return `Engine ${name} cannot run optimize on a graph in object storage, ${risk} To build the indexes, ${way}.`;
}

function stopSentence(cluster: ClusterLocation, { engine: { release } }: RouteTarget): string {
  const sentence =
    "Stop the server, if one runs on this cluster. It holds the cluster's lock, which the next write needs.";
  if (release.clusterApply === "by-restart" || wayTo(cluster, release) === "served")
    return sentence;
  const option =
    release.graphFlag === "--target"
      ? "--target and its registered name"
      : "--server and its address";
  return `${sentence} To apply through the running server instead, plan with ${option}.`;
}

function migrateSentence({ way }: ClusterLocation, others: readonly string[] | undefined): string {
  const [cause, byHand, byProgram] = others
    ? [
        `An apply of the cluster would also change ${listed(others)}, and could skip an export or a data step.`,
        "keep the changes of only one graph in the files at a time, and plan again",
        "migrate the graphs together, with this one command for them all",
      ]
    : [
        "An apply of the cluster would also make the changes of its other graphs, which this plan does not show.",
        "plan without --graph",
        "migrate this graph alone",
      ];
  return way === "hosted"
    ? `${cause} So ${byHand}.`
    : `${cause} To migrate by hand, ${byHand}. Or ${byProgram}.`;
}

function manualSentence(step: ManualTask, target: RouteTarget): string {
  const {
    routeArguments: { location },
    schema,
  } = target;
  switch (step.task) {
    case "deduplicate":
      return `Merge or correct the rows that share a value of ${subjects(step.changes)}. The apply fails if any are left.`;
    case "start-transform":
      return "Write a template for the transform.";
    case "write-transform":
      return `Edit ${step.file}, so that the rows fit the change of ${subjects(step.changes)}.`;
    case "place-stage":
      return `Replace the graph's schema file with stage ${step.stage}.`;
    case "declare-graph":
      return `In cluster.yaml, declare the graph ${newGraphId(step.cluster)} with ${schema} and the same queries and policies. Keep ${step.cluster.id ?? "the old graph"}, on a copy of its accepted schema and queries: removing it deletes its data.`;
    case "declare-root": {
      const { root = "" } = step.cluster;
      const value =
        root === PLACEHOLDERS.NEW_ROOT || isRemote(root) || root.startsWith("/")
          ? root
          : `the absolute path of ${root}`;
      return `In cluster.yaml, set "storage:" to ${value}. Do not restart the server yet: it would serve empty graphs.`;
    }
    case "import-root":
      return "Create the cluster's state in the new root.";
    case "copy-others":
      return "Export every other graph of the cluster from the old root, load it into the new root, and optimize it. A graph that you leave out stays empty.";
    case "migrate":
      return migrateSentence(step.cluster, step.others);
    case "approve-removal":
      return "Approve the removal. Without that, the apply leaves the graph and still exits 0.";
    case "mend-queries":
      return `Fix the ${step.names.length === 1 ? "query" : "queries"} ${listed(step.names.map((name) => clip(name, 100)))}${location.kind === "cluster" ? ". The cluster refuses the apply until its stored queries are valid" : ", and release the fix together with the schema"}.`;
    case "stop-server":
      return stopSentence(step.cluster, target);
    case "unlock":
      return `Release the lock that ${step.holder === "server" ? "the server" : "the last command"} left, once it has ended. "${commandLine(statusCommand(step.cluster, target))}" shows the lock_id. If it shows no lock, skip this step.`;
    case "start-server":
      return "Start the server again.";
    case "do-without-optimize":
      return withoutOptimize(target);
    case "restart":
      return "Restart the server.";
    case "switch-over":
      if (isInNewRoot(target))
        return "Check the new graphs, and restart the server on the new root. Keep the old root until you are sure.";
      return location.kind === "cluster"
        ? `Check the new graph, and move the clients to ${newGraphId(location)}. Only then remove the old id.`
        : "Point the clients at the new graph. Keep the old one until you are sure.";
  }
}

function sentenceOf(step: RouteAction, target: RouteTarget): string {
  switch (step.action) {
    case "rename":
      return "Update the queries to use the new names.";
    case "respell": {
      const rest = ` Then edit the file to fix the ${counted(step.leftOver, "warning")} that the command cannot fix.`;
      const doubt = isAssumed(target.engine)
        ? " That release is only assumed. Check it first, because another release may not parse the result."
        : "";
      return `Rewrite the lines that engine ${target.engine.release.name} cannot read as written.${doubt}${step.leftOver > 0 ? rest : ""}`;
    }
    case "export":
      return EXPORTS[step.purpose];
    case "stage":
      return "Write the two stages.";
    case "convert":
      return step.backfill
        ? `Write the rows that must change${step.backfill.length > 0 ? ` for ${subjects(step.backfill)}` : ""}. ${OTHER_LOADS}`
        : `Convert the export. ${OTHER_LOADS}`;
    case "embed":
      return `Compute the vectors. This sends the text of ${listed(embeddedTexts(step.run))} to the provider in OMNIGRAPH_EMBED_PROVIDER.`;
    case "init":
      return "Create the new graph.";
    case "load":
      return loadSentence(step);
    case "apply":
      return applySentence(step, target);
    case "optimize":
      return optimizeSentence(step, target);
    case "accept":
      return "Record the schema as accepted.";
    case "manual":
      return manualSentence(step, target);
  }
}

export const toRouteSteps = (actions: readonly RouteAction[], target: RouteTarget): RouteStep[] =>
  withClusterLock(actions, target).map((action) => ({
    ...action,
    description: sentenceOf(action, target),
    command: commandOf(action, target),
  }));
