// Runs the migration of a cluster on a scratch cluster, so that the user's own engine tries every command.
import { join } from "node:path";
import { clusterGraphPath, hasDeployments } from "../../engine/index.js";
import {
  graphFolder,
  makeFolder,
  nextPrivateFolder,
  readSource,
  schemaFileOf,
  takeRunLock,
  type GraphDriver,
} from "../../io/index.js";
import { nothingToDo, type ClusterSummary } from "../../report/index.js";
import type { Source } from "../../support/index.js";
import { idleDataOptions } from "../migrate/check.js";
import { copyFolder, copyRows, schemaOfCopy } from "../migrate/copy.js";
import { graphIdentity } from "../migrate/engine.js";
import { afterRehearsal } from "../migrate/next.js";
import type { MigrationOutcome } from "../migrate/options.js";
import { freePlace } from "../migrate/remedies.js";
import { replaysQueries } from "../migrate/replay.js";
import { realPathOf } from "../migrate/site.js";
import { onCopy, passTrial, planTrial, type Trial } from "../migrate/trial.js";
import { controlOf, type ClusterContext, type ClusterControl } from "./control.js";
import { movingTo, type Member } from "./members.js";
import { addressIn, lockPathIn, rootAt, targetIn } from "./place.js";
import { lacksActor, refuseBrokenQueries } from "./refusals.js";
import { runCluster, type ClusterRun } from "./run.js";
import { viewOf } from "./view.js";

/**
 * Later releases check each write against the policies, and the actor behind a token is not known here. So on
 * those releases the scratch cluster has no policies. The engine has already checked the policies against the
 * real cluster.
 */
function scratchContext(context: ClusterContext, members: readonly Member[]): ClusterContext {
  const { engine, files } = context;
  const options = onCopy(context.options, engine.release);
  const { access } = options.settings;
  const needsActor = hasDeployments(engine.release);
  return {
    ...context,
    files: {
      ...files,
      graphs: files.graphs.filter(({ id }) => members.some((member) => member.id === id)),
      policies: needsActor ? [] : files.policies,
    },
    options: {
      ...options,
      settings: {
        ...options.settings,
        access: { ...access, actor: access.actor ?? (needsActor ? "rehearsal" : undefined) },
      },
    },
  };
}

/**
 * Fills the scratch cluster, and gives the real branches of each graph that is `copied`. The others stay empty.
 * An early release adopts a copy of a graph's folder, which keeps what an export loses.
 */
async function fill(
  scratch: ClusterControl,
  members: readonly Member[],
  copied: ReadonlyMap<Member, Trial>,
  { context, control }: ClusterRun,
  folder: string,
): Promise<Map<string, string[]>> {
  const { engine, listener } = context;
  const { release } = engine;
  const branches = new Map<string, string[]>();
  const schemas = new Map<string, Source>();
  const exported: (() => Promise<unknown>)[] = [];
  for (const member of members) {
    const { id, live: schema, options } = member;
    if (!schema) continue;
    const address = addressIn(control.cluster, id, release);
    const trial = copied.get(member);
    const needsIndexes = trial !== undefined && replaysQueries(trial.plan, options);
    const original = { engine, address, schema, folder, options, needsIndexes };
    const from = hasDeployments(release) ? undefined : graphFolder(address.folder ?? address.name);
    if (copied.has(member) && from !== undefined) {
      listener.wait(`Copying ${address.name} to ${folder}.`);
      const path = clusterGraphPath(realPathOf(scratch.cluster.place), id);
      branches.set(id, await copyFolder(original, from, path));
      schemas.set(id, readSource(schemaFileOf(path)));
      continue;
    }
    schemas.set(id, { ...schema, text: schemaOfCopy(schema, release) });
    const copy = (): Promise<GraphDriver> => Promise.resolve(scratch.site(id).graph);
    if (copied.has(member))
      exported.push(async () => {
        listener.wait(`Copying ${address.name} to ${folder}.`);
        branches.set(id, await copyRows(original, copy, listener));
      });
  }
  if (schemas.size > 0) await scratch.apply(schemas, "converge");
  for (const copy of exported) await copy();
  return branches;
}

async function onScratch(
  real: ClusterRun,
  members: readonly Member[],
  copied: ReadonlyMap<Member, Trial>,
  isRebuild: boolean,
): Promise<MigrationOutcome<ClusterSummary>> {
  const folder = nextPrivateFolder(([...copied.keys()][0] ?? members[0])?.work ?? "", "rehearsal");
  const cluster = rootAt(join(folder, "cluster"));
  const to = isRebuild ? join(folder, "new-root") : undefined;
  makeFolder(join(cluster.place, "graphs"));
  const lock = await takeRunLock(lockPathIn(cluster), {
    subject: cluster.place,
    seconds: 0,
    onWait: () => undefined,
  });
  const context = {
    ...scratchContext(real.context, members),
    protection: { ...real.context.protection, lock },
  };
  const control = controlOf(cluster, context);
  try {
    const branches = await fill(control, members, copied, real, folder);
    const view = await viewOf(control, context, {});
    const inScratch = (member: Member): Member => {
      const { id, options } = member;
      const settings = { ...options.settings, engine: context.options.settings.engine };
      return {
        ...member,
        identity: graphIdentity(id, targetIn(cluster, id)),
        work: folder,
        branches: branches.get(id) ?? [],
        options: movingTo({ ...options, settings, work: folder }, id, to),
      };
    };
    return await runCluster({
      context,
      control,
      newRoot: to === undefined ? undefined : controlOf(rootAt(to), context),
      members: members.map(inScratch),
      changes: view.changes,
      facts: { ...real.facts, to, scratch: folder },
    });
  } finally {
    lock.release(false);
  }
}

/** `needsAllGraphs` says that the real run cannot keep this command's --graph. */
export async function rehearseCluster(
  real: ClusterRun,
  needsAllGraphs: boolean,
): Promise<MigrationOutcome<ClusterSummary>> {
  const { context, control, facts } = real;
  const { options, engine } = context;
  const members = real.members.filter(({ isPicked }) => isPicked);
  const trials = new Map<Member, Trial>();
  for (const member of members.filter(({ live }) => live)) {
    // Graphs that share a schema file share its saved steps.
    const isSaved = [...trials].some(([{ path }, { save }]) => path === member.path && save);
    const saves =
      options.save && !isSaved && (member.isChanged || !members.some(({ isChanged }) => isChanged));
    const trial = await planTrial(
      { ...member, release: engine.release },
      { ...member.options, save: saves },
      member.listener,
    );
    refuseBrokenQueries(member.id, trial.plan);
    trials.set(member, trial);
  }
  await control.validate();
  const migrations = [...trials].filter(([, { migration }]) => migration);
  if (migrations.length + facts.changes.length === 0) {
    const graphs = Array.from(trials, ([{ id, work, listener, options: own }, { plan }]) => {
      listener.diagnose(plan.diagnostics);
      idleDataOptions(own).forEach(listener.warn);
      return {
        id,
        summary: nothingToDo({ plan, isRehearsal: true, work, kind: "none", branches: [] }),
      };
    });
    return { summary: { ...facts, outcome: "nothing-to-do", graphs } };
  }

  const isRebuild = migrations.some(([, { migration }]) => migration?.kind === "rebuild");
  const copied = new Map(isRebuild ? trials : migrations);
  const outcome = await onScratch(real, members, copied, isRebuild);
  if (!("summary" in outcome)) return outcome;
  const graphs = [];
  for (const { id, summary } of outcome.summary.graphs) {
    const [member, trial] = [...trials].find(([one]) => one.id === id) ?? [];
    const own = { ...summary, work: outcome.summary.scratch ?? summary.work };
    graphs.push({
      id,
      summary: member && trial ? await passTrial(trial, own, member.options) : own,
    });
  }
  const next = afterRehearsal(
    Array.from(trials.values(), ({ plan }) => plan),
    options,
    {
      subject: "cluster",
      to: isRebuild && options.to === undefined ? freePlace(options, "") : undefined,
      needsActor: lacksActor(isRebuild ? "root" : control.cluster.kind, context),
      isSaved: graphs.some(({ summary }) => summary.savedIn !== undefined),
      without: needsAllGraphs ? ["--graph"] : [],
    },
  );
  return { summary: { ...outcome.summary, graphs, next } };
}
