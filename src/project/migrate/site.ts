// What a migration runs against: the graph, the place for a rebuilt one, and the embedding provider.
import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import {
  EMBED_MODEL,
  EMBED_PROVIDER,
  embedArguments,
  initArguments,
  isRemote,
  optimizesGraph,
  targetOfArguments,
  type Detection,
  type EmbedFiles,
  type Release,
} from "../../engine/index.js";
import {
  claimFolder,
  claimOn,
  copyGraphFolder,
  engineDriver,
  EngineFailure,
  graphFolder,
  isTaken,
  localPath,
  removeClaim,
  unlessRefused,
  whileBusy,
  type EngineProgram,
  type GraphDriver,
  type RunEngine,
} from "../../io/index.js";
import type { Source } from "../../support/index.js";
import { timeoutOf } from "../settings/settings.js";
import type { Opinion } from "../sources/accepted.js";
import { opinionOf } from "../sources/opinion.js";
import { folderOf, refuseUnreachable, type LiveGraph } from "../sources/target.js";
import {
  isStuck,
  recoverFailedWrite,
  refusePendingWrites,
  settlePendingWrites,
  type WatchedGraph,
} from "./in-flight.js";
import type { MigrateOptions } from "./options.js";
import { engineRunner, type Protection } from "./protection.js";

/** The place where a rebuilt graph goes. */
export interface Destination {
  readonly graph: GraphDriver;
  isTaken(): Promise<boolean>;
  /** The id of the unfinished run that created the graph at this place. */
  claim(): string | undefined;
  /** Makes an empty graph. It first clears what the same run left half made. */
  create(schemaFile: string, runId: string): Promise<void>;
  dropClaim(): void;
}

export interface Site {
  readonly graph: GraphDriver;
  /** A load into that graph goes through a server. */
  readonly isServed?: boolean;
  /** Asks the engine's own planner. `accepted` is the graph's current schema. */
  readonly opinion?: (accepted: Source) => Opinion;
  /**
   * This is set only for an engine that the planner does not know. It holds the engine's version, and a
   * rehearsal that must pass before any write.
   */
  readonly untried?: { readonly version: string; rehearse(scratchFolder: string): Promise<void> };
  /** Whether an apply that was killed has left the graph unwritable, as far as that can be seen. */
  isStuck(): Promise<boolean>;
  destination(path: string): Destination;
  /** Copies a local graph's folder to `path`. Returns undefined if the folder cannot be copied. */
  copyTo(path: string): GraphDriver | undefined;
  embed(files: EmbedFiles, model: string | undefined): Promise<void>;
}

export interface InstalledEngine {
  readonly program: EngineProgram;
  readonly release: Release;
  readonly detection: Detection | "failed";
}

/** A graph that the engine can be pointed at. */
export interface Address {
  readonly name: string;
  readonly args: readonly string[];
  /** The arguments for `optimize`, if the release can run that on the graph. */
  readonly optimizeArgs: readonly string[] | undefined;
  /** The graph's real path, if the graph is on this machine. */
  readonly folder: string | undefined;
  readonly isServed?: boolean;
}

const standaloneAt = (
  name: string,
  folder: string | undefined,
  args: readonly string[],
  release: Release,
): Address => ({
  name,
  folder,
  args,
  optimizeArgs: optimizesGraph(release, args) ? args : undefined,
});

/**
 * A local graph is always addressed by its real path, because recovery needs the path spelled exactly as the
 * killed command spelled it.
 */
export function addressOf(
  { name, args, target }: Pick<LiveGraph, "name" | "args" | "target">,
  release: Release,
): Address {
  const folder = folderOf(target ?? targetOfArguments(args));
  return standaloneAt(
    name,
    folder,
    folder === undefined ? args : [release.graphFlag, folder],
    release,
  );
}

/** The real path that a local graph has or will have, or the address of a remote one. */
export function realPathOf(name: string): string {
  if (isRemote(name)) return name.replace(/\/+$/, "");
  const path = resolve(localPath(name));
  return (
    graphFolder(path) ??
    join(graphFolder(dirname(path)) ?? realPathOf(dirname(path)), basename(path))
  );
}

export function engineSite(
  { program, release }: InstalledEngine,
  address: Address,
  options: MigrateOptions,
  protection?: Protection,
): Site {
  const { settings } = options;
  const { engineFlags: flags } = settings.access;
  const timeoutSeconds = timeoutOf(settings);
  const lock = protection?.lock;
  const { run, write, compute } = engineRunner(program, settings, protection);

  const watch = ({ name, folder }: Address): WatchedGraph | undefined =>
    folder !== undefined && release.recoversOnOpen
      ? { name, folder, release, settings }
      : undefined;

  function driverOf(graph: Address, umask?: number): GraphDriver {
    const watched = watch(graph);
    const opening =
      (runEngine: RunEngine): RunEngine =>
      async (words, execution) => {
        if (watched) await settlePendingWrites(watched, lock?.crashedAt(), write);
        return runEngine(words, { ...execution, umask }).catch(async (thrown: unknown) => {
          if (watched && thrown instanceof EngineFailure)
            await recoverFailedWrite(watched, thrown, write);
          throw thrown;
        });
      };
    const { allowDataLoss } = settings;
    // A server takes the actor from the token.
    const actor = graph.isServed ? undefined : settings.access.actor;
    const access = { ...graph, release, timeoutSeconds, actor, allowDataLoss };
    // A write is not repeated here, since its caller must first check that nobody else has written.
    const read: RunEngine = (words, execution) =>
      whileBusy(() => opening(run)(words, execution), timeoutSeconds);
    return engineDriver({ ...access, read, write: opening(write) });
  }

  function destination(name: string): Destination {
    refuseUnreachable(name, release);
    const path = realPathOf(name);
    const folder = isRemote(name) ? undefined : path;
    const mode = address.folder === undefined ? undefined : statSync(address.folder).mode & 0o7777;
    const umask = mode === undefined ? undefined : ~mode & 0o077;
    const graph = driverOf(standaloneAt(name, folder, [release.graphFlag, path], release), umask);
    return {
      graph,
      isTaken: async () =>
        folder === undefined
          ? (await unlessRefused(graph.commits(1))) !== undefined
          : isTaken(folder),
      claim: () => (folder === undefined ? undefined : claimOn(folder)),
      async create(schemaFile, runId) {
        if (folder !== undefined) claimFolder(folder, runId, mode);
        await whileBusy(() => write(initArguments(schemaFile, path), { umask }), timeoutSeconds);
      },
      dropClaim() {
        if (folder !== undefined) removeClaim(folder);
      },
    };
  }

  const { name, args } = address;
  const watched = watch(address);
  return {
    graph: driverOf(address),
    isServed: address.isServed,
    destination,
    copyTo(path) {
      if (address.folder === undefined || !copyGraphFolder(address.folder, path)) return undefined;
      return driverOf(addressOf({ name: path, args: [release.graphFlag, path] }, release));
    },
    isStuck: async () => watched !== undefined && (await isStuck(watched)),
    opinion: (accepted) => (proposed, planned) => {
      if (watched) refusePendingWrites(watched);
      const graph = { name, args, flags, timeoutSeconds, target: targetOfArguments(args) };
      return opinionOf({ engine: program, graph, release }, accepted)(proposed, planned);
    },
    async embed(files, model) {
      const env = {
        ...(model !== undefined && { [EMBED_MODEL]: model }),
        ...(options.rehearse && { [EMBED_PROVIDER]: "mock" }),
      };
      await compute(embedArguments(files), { env });
    },
  };
}
