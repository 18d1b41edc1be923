// Makes the scratch copy on which a rehearsal runs.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fixSchema } from "../../diff/index.js";
import type { Release } from "../../engine/index.js";
import {
  copyGraphFolder,
  EngineFailure,
  executeEngine,
  exportReader,
  type GraphDriver,
  PRIVATE_FILE,
  removeClaim,
  replacePrivateFile,
} from "../../io/index.js";
import { compile } from "../../language/index.js";
import { compare, migrationOf, NO_DATA_STEPS } from "../../plan/index.js";
import { describeViolation } from "../../report/index.js";
import { InputError, type Source } from "../../support/index.js";
import { withoutDataSteps } from "../convert/options.js";
import { runConversion } from "../convert/run.js";
import { awaitPendingWrites } from "./in-flight.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import { addressOf, engineSite, realPathOf, type Address, type InstalledEngine } from "./site.js";

export interface Original {
  readonly engine: InstalledEngine;
  readonly address: Address;
  readonly schema: Source;
  /** Queries are replayed on the copy, so it needs the indexes that an export loses. */
  readonly needsIndexes: boolean;
  /** The rehearsal's folder. */
  readonly folder: string;
  readonly options: MigrateOptions;
}

const MOST_COPIES = 3;

/** A copy of the folder keeps what an export loses: the graph's age, the order of its keys, and its indexes. */
async function copyFiles(
  { engine: { release }, address, options }: Original,
  from: string,
  path: string,
): Promise<void> {
  const { name } = address;
  for (let copies = 0; copies < MOST_COPIES; copies++) {
    if (release.recoversOnOpen)
      await awaitPendingWrites({ name, folder: from, release, settings: options.settings });
    if (copyGraphFolder(from, path)) {
      removeClaim(path);
      return;
    }
  }
  throw new InputError(
    `${name} changed each time that it was copied, so no copy is consistent. Pause its writers, and rehearse again.`,
  );
}

/** The schema of a new graph that takes this graph's rows. */
export const schemaOfCopy = (schema: Source, release: Release): string =>
  fixSchema(compile(schema, release), release).source.text;

/**
 * Copies a graph through an export, and returns the real graph's branches other than main. The export is
 * converted first, because it may be too large for one load. `create` takes a schema file and returns the
 * empty copy.
 */
export async function copyRows(
  original: Original,
  create: (schemaFile: string) => Promise<GraphDriver>,
  listener: MigrationListener,
): Promise<string[]> {
  const { engine, address, schema, folder, options } = original;
  const { release } = engine;
  const { graph } = engineSite(engine, address, options);
  const data = join(folder, "source.jsonl");
  const whole = join(folder, "copy.jsonl");
  await graph.export([], data);
  const source = { name: join(folder, "source.pg"), text: schemaOfCopy(schema, release) };
  replacePrivateFile(source.name, source.text);
  const outcome = await runConversion(
    migrationOf(compare(source, source, { release }), NO_DATA_STEPS, { rebuild: true }),
    withoutDataSteps(options),
    exportReader([data], true),
    { whole, mode: PRIVATE_FILE },
    { ...listener, warn: () => undefined },
  );
  if ("violations" in outcome)
    throw new InputError(
      `The export does not fit the accepted schema, so no copy can be made. ${outcome.violations.slice(0, 3).map(describeViolation).join(" ")}`,
    );
  const { result, pieces = result.bytes > 0 ? [whole] : [] } = outcome;
  const copy = await create(source.name);
  for (const [index, file] of pieces.entries())
    await copy.load({
      mode: index === 0 ? "overwrite" : "merge",
      file,
      maxBytes: result.measure.maxBytes,
    });
  if (original.needsIndexes) await copy.optimize();
  for (const file of [data, whole, ...pieces]) rmSync(file, { force: true });
  return graph.branches();
}

/** The engine refuses to delete a branch that another was made from, so branches are deleted in rounds. */
async function deleteBranches(
  original: Original,
  copy: Address,
  names: readonly string[],
): Promise<void> {
  const { engine, options } = original;
  const left: string[] = [];
  let failure: EngineFailure | undefined;
  for (const name of names) {
    try {
      await executeEngine(engine.program, [
        "branch",
        "delete",
        name,
        ...copy.args,
        ...options.settings.access.engineFlags,
      ]);
    } catch (thrown) {
      if (!(thrown instanceof EngineFailure)) throw thrown;
      failure = thrown;
      left.push(name);
    }
  }
  if (failure && left.length === names.length) throw failure;
  if (left.length > 0) await deleteBranches(original, copy, left);
}

const copyAt = (path: string, { release }: InstalledEngine): Address =>
  addressOf({ name: path, args: [release.graphFlag, path] }, release);

/** Copies a local graph with only its main branch. Returns the real graph's other branches. */
export async function copyFolder(
  original: Original,
  from: string,
  path: string,
): Promise<string[]> {
  const { engine, options } = original;
  await copyFiles(original, from, path);
  const copy = copyAt(path, engine);
  const site = engineSite(engine, copy, options);
  const branches = await site.graph.branches();
  // A stuck graph refuses to delete branches. Its migration is a rebuild, which copies only main anyway.
  if (!(await site.isStuck())) await deleteBranches(original, copy, branches);
  return branches;
}

/** Returns a standalone copy of the graph, and the real graph's branches other than main. */
export async function copyGraph(
  original: Original,
  listener: MigrationListener,
): Promise<{ readonly copy: Address; readonly branches: readonly string[] }> {
  const { engine, address, folder, options } = original;
  const path = realPathOf(join(folder, "copy.omni"));
  listener.wait(`Copying ${address.name} to ${folder}.`);
  async function create(schemaFile: string): Promise<GraphDriver> {
    const copy = engineSite(engine, address, options).destination(path);
    await copy.create(schemaFile, "rehearsal");
    copy.dropClaim();
    return copy.graph;
  }
  const branches =
    address.folder === undefined
      ? await copyRows(original, create, listener)
      : await copyFolder(original, address.folder, path);
  return { copy: copyAt(path, engine), branches };
}
