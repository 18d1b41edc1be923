// Applies schemas to a cluster, and gives each of its graphs the interface that a standalone graph has.
import { dirname } from "node:path";
import { hasDeployments, type ResourceChange } from "../../engine/index.js";
import {
  clusterDriver,
  failureOf,
  inBundle,
  readSource,
  unlessRefused,
  whileBusy,
  type ClusterStatus,
  type GraphDriver,
  type IndexGap,
  type Shield,
} from "../../io/index.js";
import { ignoreBadInput, type Source } from "../../support/index.js";
import type { MigrateOptions, MigrationListener } from "../migrate/options.js";
import { engineRunner, type Protection } from "../migrate/protection.js";
import { engineSite, realPathOf, type InstalledEngine, type Site } from "../migrate/site.js";
import { timeoutOf } from "../settings/settings.js";
import { bundleOf, meansTheSame, type ClusterFiles, type Schemas } from "./files.js";
import { refuseOtherSchemas, refuseUnforeseen, type Purpose } from "./other-changes.js";
import { addressIn, clusterArguments, lockPathIn, nameOf, type ClusterPlace } from "./place.js";
import { markedUnfinished } from "./unfinished-root.js";
import {
  awaitServer,
  finishDeployment,
  releaseOwnLock,
  type WrittenCluster,
} from "./unfinished-write.js";

/** What all the parts of one run share. */
export interface ClusterContext {
  readonly engine: InstalledEngine;
  readonly files: ClusterFiles;
  readonly options: MigrateOptions;
  readonly listener: MigrationListener;
  /** A cluster that is only read has no lock. */
  readonly protection: Partial<Protection> & Pick<Protection, "shield">;
}

export interface ClusterControl {
  readonly cluster: ClusterPlace;
  /**
   * The schema that each graph is known to have. An apply keeps it unless given a new schema for that graph.
   */
  readonly standing: Map<string, Source>;
  /** The graph's `apply` goes through the cluster. */
  site(id: string): Site;
  /** Has the engine check the user's own folder. */
  validate(): Promise<void>;
  status(): Promise<ClusterStatus>;
  plan(schemas: Schemas): Promise<ResourceChange[]>;
  /** Limits every later apply to these changes, and those that come from the schemas that it is given. */
  foresee(changes: readonly ResourceChange[]): void;
  apply(schemas: Schemas, purpose: Purpose): Promise<void>;
  /** Cleans up the lock or the deployment that the engine of an earlier run has left. */
  settle(): Promise<void>;
}

/**
 * A server accepts `optimize` only if it was started with that enabled. A refusal is reported as missing
 * indexes, so that the result is still verified.
 */
const leavingGaps = (graph: GraphDriver) => (): Promise<readonly IndexGap[]> =>
  graph.optimize().catch((thrown: unknown) => {
    const failure = failureOf(thrown);
    // An optimize that is busy, or that may still be running, is worth another try.
    if (!failure || failure.cause === "busy" || failure.effects === "possible") throw thrown;
    const reason = `${failure.words}; a server refuses unless it has OMNIGRAPH_OPERATION_ROUTES=true and the token has maintain`;
    return [{ hasFailed: false, reason }];
  });

export function controlOf(cluster: ClusterPlace, context: ClusterContext): ClusterControl {
  const { engine, files, options, listener } = context;
  const { settings } = options;
  const { release } = engine;
  const { lock, shield } = context.protection;
  const name = nameOf(cluster);
  const isServed = cluster.kind === "server";
  const timeoutSeconds = timeoutOf(settings);
  const log = `${lockPathIn(cluster)}.log`;
  const standing = new Map<string, Source>();
  let foreseen: readonly ResourceChange[] | undefined;
  const { run, write } = engineRunner(engine.program, settings, lock && { lock, shield, log });
  const driver = clusterDriver({
    args: clusterArguments(cluster, release),
    isServed,
    release,
    timeoutSeconds,
    actor: settings.access.actor,
    read: (args, execution) => whileBusy(() => run(args, execution), timeoutSeconds),
    write,
  });

  /** A signal waits for the work, so that no bundle is left behind or deleted while the engine reads it. */
  function bundled<T>(
    schemas: Schemas,
    work: (folder: string) => Promise<T>,
    { isUnlocked = false, isUnfinished = false } = {},
  ): Promise<T> {
    // A server checks that `storage:` is its own root.
    const storage = isServed ? files.declared.storage : realPathOf(cluster.place);
    const bundle = { ...bundleOf(files, schemas, storage), isUnlocked };
    return shield(() => inBundle(isUnfinished ? markedUnfinished(bundle, release) : bundle, work));
  }

  const status = (): Promise<ClusterStatus> =>
    bundled(new Map(), (folder) => driver.status(folder));
  const plan = (schemas: Schemas): Promise<ResourceChange[]> =>
    bundled(schemas, (folder) => driver.plan(folder), { isUnlocked: !hasDeployments(release) });
  const written: WrittenCluster = {
    name,
    driver,
    status,
    unlock: (id) => bundled(new Map(), (folder) => driver.unlock(id, folder)),
    log,
    runLock: lock,
    onWait: listener.wait,
  };

  /** The cluster's lock is released before a signal is handled, or it would keep the server from starting. */
  const unlocking: Shield = (work) =>
    shield(async () => {
      const result = await work().catch(async (thrown: unknown) => {
        await releaseOwnLock(written).catch(ignoreBadInput);
        throw thrown;
      });
      await releaseOwnLock(written);
      return result;
    });

  function site(id: string): Site {
    const protection = lock && (isServed ? { lock, shield } : { lock, shield: unlocking, log });
    const own = engineSite(engine, addressIn(cluster, id, release), options, protection);
    const graph: GraphDriver = {
      ...own.graph,
      apply: (file) => apply(new Map([[id, readSource(file)]]), "change"),
      ...(isServed && { optimize: leavingGaps(own.graph) }),
    };
    return { ...own, graph };
  }

  async function liveSchema(id: string): Promise<Source | undefined> {
    const shown = await unlessRefused(site(id).graph.schema());
    return shown && { name: `${id}.pg`, text: shown.text };
  }

  /**
   * The engine skips a schema that the cluster has on record, even if the graph has another, as it does when
   * it was restored from a backup. Applying the graph's own schema corrects the record.
   */
  async function correctRecords(
    own: Schemas,
    changes: readonly ResourceChange[],
  ): Promise<boolean> {
    const actual = new Map<string, Source>();
    for (const [id, wanted] of own) {
      const isPlanned = changes.some((one) => one.kind === "schema" && one.name === id);
      const live = isPlanned ? undefined : await liveSchema(id);
      if (live && !meansTheSame(live, wanted, release)) actual.set(id, live);
    }
    if (actual.size > 0) await apply(actual, "converge");
    return actual.size > 0;
  }

  async function apply(own: Schemas, purpose: Purpose): Promise<void> {
    const all = new Map([...standing, ...own]);
    if (isServed) await awaitServer(written);
    else if (purpose !== "change" && !hasDeployments(release) && !(await status()).hasState)
      await unlocking(() => bundled(all, (folder) => driver.import(folder)));
    const planned = await plan(all);
    const isCorrected = purpose === "change" && (await correctRecords(own, planned));
    const changes = isCorrected ? await plan(all) : planned;
    const stage = { name, files, standing, own, purpose, changes };
    await refuseOtherSchemas(stage, liveSchema);
    if (foreseen) refuseUnforeseen(stage, foreseen);
    if (changes.length > 0) {
      const send = (): ReturnType<typeof driver.apply> =>
        bundled(all, (folder) => driver.apply(folder), { isUnfinished: purpose === "create" });
      if (isServed) await finishDeployment(written, await send());
      else await unlocking(send);
    }
    for (const [id, schema] of own) standing.set(id, schema);
  }

  return {
    cluster,
    standing,
    site,
    validate: () => driver.validate(dirname(settings.subject.file)),
    status,
    plan,
    foresee: (changes) => (foreseen = changes),
    apply,
    settle: () => (isServed ? awaitServer(written) : shield(() => releaseOwnLock(written))),
  };
}
