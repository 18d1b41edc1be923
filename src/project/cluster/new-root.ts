// The storage root into which a cluster is rebuilt. The cluster makes its graphs itself, one at a time.
import { chmodSync, mkdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { asPath, isRemote } from "../../engine/index.js";
import {
  graphFolder,
  isTaken,
  makeFolder,
  newestSnapshot,
  readFrom,
  readSource,
  snapshotFolder,
  unlessRefused,
  WORKING_TREE,
} from "../../io/index.js";
import type { SwitchOver } from "../../report/index.js";
import { attempt, InputError, UsageError, yamlValue } from "../../support/index.js";
import type { Assessment } from "../migrate/assess.js";
import { isInside } from "../migrate/check.js";
import { hasBegunWriting, SPARE_COMMITS, writesSince } from "../migrate/progress.js";
import { elsewhereStep } from "../migrate/remedies.js";
import { realPathOf, type Destination } from "../migrate/site.js";
import { switchAdvice } from "../migrate/switch-over.js";
import { refuseUnreachable } from "../sources/target.js";
import type { ClusterContext, ClusterControl } from "./control.js";
import { unchangedSchema, type Schemas } from "./files.js";
import type { Member } from "./members.js";
import { localRootOf, type ClusterPlace } from "./place.js";
import { marksUnfinished } from "./unfinished-root.js";

/** A new volume counts as empty although it holds `lost+found`. */
function isEmpty(root: string): boolean {
  if (!isTaken(root)) return true;
  return WORKING_TREE.list(root)?.every((name) => name === "lost+found") ?? false;
}

/** Whether the root may hold graphs. Only the engine can look into an object store. */
export function mayHoldGraphs({ cluster }: ClusterControl): boolean {
  const root = localRootOf(cluster);
  return root === undefined || !isEmpty(root);
}

export function checkRoots(
  old: ClusterPlace,
  to: string | undefined,
  members: readonly Member[],
  { engine }: ClusterContext,
): void {
  const root = localRootOf(old);
  const folders = members.map(({ work }) => work);
  const stored = root === undefined ? [] : ["graphs", "__cluster"].map((name) => join(root, name));
  const inStorage = [...folders, to ?? []]
    .flat()
    .find((path) => stored.some((one) => isInside(path, one)));
  if (inStorage !== undefined)
    throw new UsageError(`${inStorage} is inside the cluster's storage. Choose a place beside it.`);
  if (to === undefined) return;
  refuseUnreachable(to, engine.release);
  const inNew = isRemote(to) ? undefined : folders.find((work) => isInside(work, realPathOf(to)));
  if (inNew !== undefined)
    throw new UsageError(`${inNew} is inside the new root. Choose a place beside it.`);
}

/** Only the engine can look into an object store. Its plan for an empty store has only additions. */
async function holdsAnything(control: ClusterControl, goal: Schemas): Promise<boolean> {
  const root = localRootOf(control.cluster);
  if (root !== undefined) return !isEmpty(root);
  const changes = (await unlessRefused(control.plan(goal))) ?? [];
  return changes.some(({ operation }) => operation !== "create");
}

/** A root that holds anything must be one that an earlier run of this migration made. */
export async function refuseTakenRoot(
  control: ClusterControl,
  assessments: readonly Assessment[],
  goal: Schemas,
  { options }: ClusterContext,
): Promise<void> {
  const isOwn = assessments.some(({ found: { runs, options: own } }) =>
    runs.some(({ journal }) => journal.to === realPathOf(own.to ?? "") && hasBegunWriting(journal)),
  );
  if (isOwn || !(await holdsAnything(control, goal))) return;
  throw new InputError(
    `${control.cluster.place} is not empty, and no journal in the work folders shows that this migration made it. A rebuild never overwrites anything. If an unfinished rebuild left that root, do not use it.`,
    { remedies: [elsewhereStep(options, "Rebuild to another root:")] },
  );
}

/** Whether the cluster has moved to the root already. A server does not say where its root is, but its history does. */
export async function isAtRoot(
  cluster: ClusterControl,
  root: ClusterControl,
  { files }: ClusterContext,
): Promise<boolean> {
  if (cluster.cluster.kind === "root")
    return realPathOf(cluster.cluster.place) === realPathOf(root.cluster.place);
  for (const { id } of mayHoldGraphs(root) ? files.graphs : []) {
    const [head] = (await unlessRefused(root.site(id).graph.commits(1))) ?? [];
    const served = head && (await unlessRefused(cluster.site(id).graph.commits(SPARE_COMMITS)));
    if (served && writesSince(served, head.id) < Infinity) return true;
  }
  return false;
}

/** Tells `control` which graphs an earlier run has made in the root. */
export async function readNewRoot(
  control: ClusterControl,
  members: readonly Member[],
  { engine }: ClusterContext,
): Promise<void> {
  for (const member of mayHoldGraphs(control) ? members : []) {
    const shown = await unlessRefused(control.site(member.id).graph.schema());
    if (shown)
      control.standing.set(
        member.id,
        unchangedSchema({ name: member.id, text: shown.text }, member, engine.release),
      );
  }
}

/**
 * Whether the rebuild has finished. Call it only once every graph is copied. A finished root may be in use,
 * so later edits to the files are not applied to it.
 */
export async function isRebuilt(
  control: ClusterControl,
  goal: Schemas,
  { listener }: ClusterContext,
): Promise<boolean> {
  const changes = await control.plan(new Map([...control.standing, ...goal]));
  if (changes.some(marksUnfinished)) return false;
  if (changes.length > 0)
    listener.warn(
      `The rebuild to ${control.cluster.place} is finished, and that root differs from your files. The root is not changed. After the switch, migrate without --to to see and apply the differences.`,
    );
  return true;
}

/** The new root gets the permissions of the old one, so that nobody gains access to the data. */
function makeRoot(root: string, old: ClusterPlace): void {
  if (isTaken(root)) return;
  const model = graphFolder(join(localRootOf(old) ?? old.place, "graphs"));
  const mode = model && statSync(model).mode & statSync(dirname(model)).mode & 0o777;
  makeFolder(dirname(root));
  attempt("write", root, () => {
    mkdirSync(root);
    if (mode) chmodSync(root, mode);
  });
}

export function destinationIn(control: ClusterControl, id: string, old: ClusterPlace): Destination {
  const { graph } = control.site(id);
  const root = localRootOf(control.cluster);
  return {
    graph,
    isTaken: async () =>
      mayHoldGraphs(control) && (await unlessRefused(graph.commits(1))) !== undefined,
    // Only the cluster may clear a graph's folder, so a run claims none.
    claim: () => undefined,
    dropClaim: () => undefined,
    async create(schemaFile) {
      if (root !== undefined) makeRoot(root, old);
      await control.apply(new Map([[id, readSource(schemaFile)]]), "create");
    },
  };
}

export function switchOverTo(
  to: string,
  assessments: readonly Assessment[],
  { options: { settings }, files }: ClusterContext,
): SwitchOver {
  const { file } = settings.subject;
  const storage = realPathOf(to);
  const lines = readFrom(settings.tree, file).text.split("\n");
  const line = lines.findIndex((text) => /^storage\s*:/.test(text)) + 1;
  const isSet =
    files.declared.storage !== undefined && realPathOf(files.declared.storage) === storage;
  // Environments can share the file only while it has no such line.
  const isShared =
    files.declared.storage === undefined && settings.addressLine && settings.environments.size > 1;
  const keepsSnapshots = assessments.some(({ subject }) =>
    newestSnapshot(snapshotFolder(subject.input.path, settings.snapshots)),
  );
  const { program, repeated, addressLine, access } = settings;
  const root = addressLine ? repeated.environment : ["--target", asPath(to)];
  const naming = [...repeated.subject, ...repeated.project, ...root, ...access.engineFlags];
  return {
    file,
    storage,
    line: line > 0 ? line : undefined,
    text: isSet || isShared ? undefined : `storage: ${yamlValue(storage)}`,
    environment: switchAdvice(settings, to),
    halfMigrated: assessments.flatMap(({ found: { state }, subject: { input } }) =>
      state.mark !== undefined || state.isStuck ? (input.id ?? []) : [],
    ),
    accept: keepsSnapshots ? { words: [program, "schema", "accept", ...naming] } : undefined,
  };
}
