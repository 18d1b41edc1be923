// Applies schemas to a cluster, and gives each of its graphs the interface that a standalone graph has.
import { dirname } from "node:path";
import { hasDeployments, type ResourceChange } from "../../engine/index.js";
import {
  clusterDriver,
  EngineFailure,
  inBundle,
  readSource,
  unlessRefused,
  whileBusy,
  type ClusterStatus,
  type GraphDriver,
  type IndexGap,
  type Shield,
} from "../../io/index.js";
import { ignoreBadInput, InputError, listed, type Source } from "../../support/index.js";
import type { MigrateOptions, MigrationListener } from "../migrate/options.js";
import { engineRunner, type Protection } from "../migrate/protection.js";
import { engineSite, realPathOf, type InstalledEngine, type Site } from "../migrate/site.js";
import { timeoutOf } from "../settings/settings.js";
import { bundleOf, meansTheSame, type ClusterFiles, type Schemas } from "./files.js";
import { addressIn, clusterArguments, lockPathIn, nameOf, type ClusterPlace } from "./place.js";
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

/** What an apply may do to the graphs whose schemas it is given. */
type Purpose = "change" | "create" | "converge";

export interface ClusterControl {
  readonly cluster: ClusterPlace;
  /** The schema that each graph is known to have. An apply keeps it, for every graph that it is given no other for. */
  readonly standing: Map<string, Source>;
  /** The graph's `apply` goes through the cluster. */
  site(id: string): Site;
  /** Has the engine check the user's own folder. */
  validate(): Promise<void>;
  status(): Promise<ClusterStatus>;
  plan(schemas: Schemas): Promise<ResourceChange[]>;
  apply(schemas: Schemas, purpose: Purpose): Promise<void>;
  /** Ends what the engine of an earlier run has left. */
  settle(): Promise<void>;
}

/** A server takes `optimize` only if it was started for that, and a step that it lacks must not block the proof. */
const leavingGaps = (graph: GraphDriver) => (): Promise<readonly IndexGap[]> =>
  graph.optimize().catch((thrown: unknown) => {
    if (!(thrown instanceof EngineFailure) || thrown.failure?.cause === "busy") throw thrown;
    return [{ hasFailed: false, reason: thrown.failure?.words ?? thrown.message }];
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

  /** A signal waits for the work, so that no bundle is left behind or taken from under the engine. */
  function bundled<T>(
    schemas: Schemas,
    work: (folder: string) => Promise<T>,
    isUnlocked = false,
  ): Promise<T> {
    // A server checks that `storage:` is its own root.
    const storage = isServed ? files.declared.storage : realPathOf(cluster.place);
    return shield(() => inBundle({ ...bundleOf(files, schemas, storage), isUnlocked }, work));
  }

  const status = (): Promise<ClusterStatus> =>
    bundled(new Map(), (folder) => driver.status(folder));
  const plan = (schemas: Schemas): Promise<ResourceChange[]> =>
    bundled(schemas, (folder) => driver.plan(folder), !hasDeployments(release));
  const written: WrittenCluster = {
    name,
    driver,
    status,
    unlock: (id) => bundled(new Map(), (folder) => driver.unlock(id, folder)),
    log,
    runLock: lock,
    onWait: listener.wait,
  };

  /** The lock goes before a signal is heard, since it would keep the server from starting. */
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

  async function keepsSchema(id: string, schemas: Schemas): Promise<boolean> {
    const live = await unlessRefused(site(id).graph.schema());
    const file = schemas.get(id);
    return (
      live !== undefined &&
      file !== undefined &&
      meansTheSame({ name, text: live.text }, file, release)
    );
  }

  /** An apply takes the whole bundle, so it would undo what anyone else has done to the cluster meanwhile. */
  async function refuseOtherChanges(
    changes: readonly ResourceChange[],
    own: Schemas,
    all: Schemas,
    purpose: Purpose,
  ): Promise<void> {
    const others = new Set<string>();
    const isCreated = (id: string): boolean =>
      changes.some((one) => one.kind === "graph" && one.name === id && one.operation === "create");
    for (const { kind, name: id, operation } of changes) {
      const isSchema = kind === "schema" || (kind === "graph" && operation !== "update");
      const isMeant = own.has(id) && (purpose === "change" ? !isCreated(id) : isCreated(id));
      if (isSchema && !isMeant && !(await keepsSchema(id, all))) others.add(id);
    }
    if (purpose === "create") for (const id of own.keys()) if (!isCreated(id)) others.add(id);
    if (others.size > 0)
      throw new InputError(
        `Someone else has added, removed or changed the graph ${listed([...others])} in ${name}. An apply would undo that, so this stage is not applied.`,
      );
  }

  async function apply(own: Schemas, purpose: Purpose): Promise<void> {
    const all = new Map([...standing, ...own]);
    if (isServed) await awaitServer(written);
    else if (purpose !== "change" && !hasDeployments(release) && !(await status()).hasState)
      await unlocking(() => bundled(all, (folder) => driver.import(folder)));
    const changes = await plan(all);
    await refuseOtherChanges(changes, own, all, purpose);
    if (changes.length > 0) {
      const send = (): ReturnType<typeof driver.apply> =>
        bundled(all, (folder) => driver.apply(folder));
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
    apply,
    settle: () => (isServed ? awaitServer(written) : shield(() => releaseOwnLock(written))),
  };
}
