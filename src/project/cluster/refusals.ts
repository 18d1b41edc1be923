// Why the migration of a cluster stops before its first write, and the ways to continue.
import { join } from "node:path";
import { hasDeployments, type ResourceChange } from "../../engine/index.js";
import { graphFolder, serverOn, stateArguments } from "../../io/index.js";
import { placeholderNote, removalSteps, splitMark, type Plan } from "../../plan/index.js";
import { asSentences, describeResourceChange } from "../../report/index.js";
import {
  flag,
  InputError,
  listed,
  UsageError,
  type Command,
  type NextStep,
} from "../../support/index.js";
import { routeArgumentsOf } from "../inputs/route-arguments.js";
import { again } from "../migrate/remedies.js";
import type { ClusterContext, ClusterControl } from "./control.js";
import {
  clusterArguments,
  configLeadingTo,
  localRootOf,
  nameOf,
  targetIn,
  type ClusterPlace,
} from "./place.js";
import { marksUnfinished } from "./unfinished-root.js";
import { changesToShow, type ClusterView } from "./view.js";

function refuseEmpty({ graphs }: ClusterView, cluster: ClusterPlace): void {
  if (graphs.some(({ live }) => live)) return;
  throw new InputError(
    `${nameOf(cluster)} has none of the graphs of this cluster, so there is nothing to migrate. If the data is still under another root, name that root with --target, and name this root with --to. To make a new, empty cluster, use the engine's "cluster apply".`,
  );
}

function refuseUnfinishedRoot({ changes }: ClusterView, cluster: ClusterPlace): void {
  if (!changes.some(marksUnfinished)) return;
  throw new InputError(
    `${nameOf(cluster)} is the new root of a rebuild that did not finish, so its graphs may lack rows. Do not serve it. To finish the rebuild, run its command again with the old root as --target, and the new root as --to. Nothing is written.`,
  );
}

function refuseRemoval(
  { graphs, changes }: ClusterView,
  cluster: ClusterPlace,
  { options, engine, files }: ClusterContext,
): void {
  const { settings } = options;
  const ids = changes.flatMap(({ kind, name, operation }) =>
    kind === "graph" && operation === "delete" ? name : [],
  );
  if (ids.length === 0) return;
  const { file } = settings.subject;
  const steps = ids.map((id) => {
    const routeArguments = routeArgumentsOf(
      { id, path: file, root: files.declared.root },
      settings,
      targetIn(cluster, id),
    );
    return removalSteps(
      { routeArguments, engine: { release: engine.release }, schema: file },
      `${id}.jsonl`,
    );
  });
  // One apply removes them all, so every export and approval comes before the first apply.
  const applyAt =
    steps[0]?.findIndex(
      (step) =>
        step.action !== "export" && !(step.action === "manual" && step.task === "approve-removal"),
    ) ?? 0;
  const ordered = [...steps.slice(1).flatMap((one) => one.slice(0, applyAt)), ...(steps[0] ?? [])];
  const pending = graphs.filter(({ isChanged }) => isChanged).map(({ id }) => id);
  const first: NextStep[] =
    pending.length === 0
      ? []
      : [
          {
            sentence: `Put ${listed(ids)} back in ${file}, and migrate first. The engine's apply would change the schema of ${listed(pending)} too, with no check and no data step:`,
            command: again(options),
          },
        ];
  throw new InputError(
    `${file} does not declare the ${ids.length === 1 ? "graph" : "graphs"} ${listed(ids)}, which ${nameOf(cluster)} has. Removing a graph deletes its data, so a migration never does that. Nothing is written. If you intend the removal, follow these steps in order. ${placeholderNote(ordered).join("")}`.trim(),
    {
      remedies: [
        ...first,
        ...ordered.map(({ description, command }, index) => ({
          sentence:
            index === 0 && first.length > 0
              ? `Then take ${listed(ids)} out again. ${description}`
              : description,
          command,
        })),
      ],
    },
  );
}

/**
 * Describes the changes outside the picked graph. With --graph, an apply may change that graph and its
 * queries, and add a policy that applies only to it. A changed policy may affect other graphs, because the
 * engine does not say which graphs it applied to before.
 */
export function changesBeside(
  view: ClusterView,
  picked: string,
  { files }: ClusterContext,
): string[] {
  function isOwn({ kind, graph, name, operation }: ResourceChange): boolean {
    const policy = kind === "policy" && files.policies.find((one) => one.name === name);
    if (!policy) return graph === picked;
    const isOnlyOwn = !policy.appliesToCluster && policy.graphs.every((id) => id === picked);
    return isOnlyOwn && (operation === "create" || view.graphs.length === 1);
  }
  const unfinished = view.graphs.filter(
    ({ isPicked, live }) => !isPicked && live && splitMark(live).mark,
  );
  return [
    ...unfinished.map(({ id }) => `the migration of ${id} is unfinished`),
    ...changesToShow(view)
      .filter((change) => !isOwn(change))
      .map((change) =>
        change.kind === "query"
          ? `the stored query ${change.name} of ${change.graph ?? ""} has changed, or does not fit that graph's schema yet`
          : describeResourceChange(change),
      ),
  ];
}

function refuseOtherGraphs(view: ClusterView, picked: string, context: ClusterContext): void {
  const { options, listener } = context;
  const others = changesBeside(view, picked, context);
  if (others.length === 0) return;
  const cause = `The engine applies a cluster's complete folder, so it cannot migrate ${picked} and leave the rest unchanged. ${asSentences(others)}`;
  if (options.rehearse) {
    listener.warn(`${cause} So the real run must leave --graph out.`);
    return;
  }
  const wait = "Take those changes out of the files for now.";
  const { path } = view.graphs.find(({ id }) => id === picked) ?? {};
  // Without --graph, the other graphs with the same schema file would get this graph's data options too.
  const isShared = view.graphs.some((one) => one.id !== picked && one.path === path);
  throw new InputError(`${cause} Nothing is written.`, {
    remedies: [
      isShared
        ? { sentence: wait }
        : {
            sentence: `${wait} Or leave --graph out, to see and migrate the whole cluster:`,
            command: again(options, [], ["--graph"]),
          },
    ],
  });
}

export function checkView(
  view: ClusterView,
  cluster: ClusterPlace,
  picked: string | undefined,
  context: ClusterContext,
): void {
  refuseUnfinishedRoot(view, cluster);
  refuseRemoval(view, cluster, context);
  refuseEmpty(view, cluster);
  if (picked !== undefined) refuseOtherGraphs(view, picked, context);
}

/**
 * A stage leaves out the queries that do not fit its schema, so the last stage would silently drop broken
 * ones.
 */
export function refuseBrokenQueries(id: string, { queries, route }: Plan): void {
  if (!queries?.blocksApply) return;
  const faults = [
    ...queries.broken.flatMap((one) =>
      one.isStored ? `${one.name} (${one.file}:${one.line}): ${one.message}` : [],
    ),
    ...queries.unchecked.flatMap((one) => (one.isStored ? `${one.file}: ${one.message}` : [])),
  ];
  const more = faults.length > 3 ? ` "schema plan" lists all ${faults.length}.` : "";
  throw new InputError(
    `The cluster accepts the schema of ${id} only if the graph's stored queries are valid against that schema. Fix these queries first. Nothing is written. ${faults.slice(0, 3).join(" ")}${more}`,
    {
      remedies: route.steps
        .filter(({ action }) => action === "rename")
        .map(({ description, command }) => ({ sentence: description, command })),
    },
  );
}

function refuseRunningServer(
  cluster: ClusterPlace,
  { files, options, engine }: ClusterContext,
): void {
  const root = localRootOf(cluster);
  const config = configLeadingTo(cluster, files.declared, options.settings, engine.release);
  const pid =
    root && serverOn([root, ...(config === undefined ? [] : [graphFolder(config) ?? root])]);
  if (pid)
    throw new InputError(
      `A server is running on ${nameOf(cluster)}, as process ${pid}. With engine ${engine.release.name}, the server would continue to serve the old schema, and its writes could be lost. Stop the server, and run this command again. Nothing is written.`,
    );
}

function unlockCommand(
  id: string,
  cluster: ClusterPlace,
  { files, options: { settings }, engine: { release } }: ClusterContext,
): Command | undefined {
  const config = configLeadingTo(cluster, files.declared, settings, release);
  const root = localRootOf(cluster);
  if (config === undefined)
    return root === undefined ? undefined : { words: ["rm", join(root, "__cluster", "lock.json")] };
  const args = stateArguments(release, clusterArguments(cluster, release), config);
  return {
    words: [
      settings.program,
      "cluster",
      "force-unlock",
      id,
      ...args,
      ...settings.access.engineFlags,
    ],
  };
}

/** Stops if anything else holds the cluster that is about to be written to. */
export async function refuseHeld(control: ClusterControl, context: ClusterContext): Promise<void> {
  const { cluster } = control;
  const { release } = context.engine;
  const { program, access } = context.options.settings;
  const name = nameOf(cluster);
  const { lock, outstanding } = await control.status();
  if (cluster.kind === "server") {
    if (outstanding === undefined) return;
    throw new InputError(
      `The deployment ${outstanding} was interrupted, and ${name} accepts no other deployment until it is settled. Stop the server, and run this command with the cluster's storage root as --target. That run prints the commands that settle the deployment.`,
    );
  }
  if (!hasDeployments(release)) refuseRunningServer(cluster, context);
  if (lock) {
    const holder = hasDeployments(release)
      ? `A running server holds this lock, and some engine commands leave it held when they end. Stop the server${release.clusterApply === "by-target" ? ", or migrate through it by giving its registered name as --target" : ""}.`
      : 'A "cluster" command is running, or was killed.';
    throw new InputError(
      `The lock ${lock.id} of ${name} is held, and nothing shows that this migration took it. ${holder}`,
      {
        remedies: [
          {
            sentence:
              "If you are sure that nothing else is using the cluster, release the lock, and then run this command again:",
            command: unlockCommand(lock.id, cluster, context),
          },
        ],
      },
    );
  }
  if (outstanding === undefined) return;
  const args = [
    ...clusterArguments(cluster, release),
    "--deployment-id",
    outstanding,
    "--writers-stopped",
  ];
  throw new InputError(
    `The deployment ${outstanding} was interrupted, and ${name} accepts no write until the deployment is settled.`,
    {
      remedies: [
        {
          sentence:
            "If you are sure that its process has ended, settle the deployment, and then run this command again:",
          command: {
            words: [
              program,
              "cluster",
              "apply",
              ...args,
              ...flag("--as", access.actor),
              ...access.engineFlags,
            ],
          },
        },
      ],
    },
  );
}

export const lacksActor = (
  kind: ClusterPlace["kind"],
  { engine, options }: ClusterContext,
): boolean =>
  kind === "root" &&
  hasDeployments(engine.release) &&
  (options.settings.access.actor ?? "ACTOR") === "ACTOR";

export function requireActor({ kind }: ClusterPlace, context: ClusterContext): void {
  if (lacksActor(kind, context))
    throw new UsageError(
      `Engine ${context.engine.release.name} records who applies a cluster, and checks that actor against the policies. Give your name with --as.`,
    );
}
