// Makes the scratch copy on which a rehearsal runs.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fixSchema } from "../../diff/index.js";
import {
  copyGraphFolder,
  EngineFailure,
  executeEngine,
  exportReader,
  PRIVATE_FILE,
  removeClaim,
  replacePrivateFile,
} from "../../io/index.js";
import { compile } from "../../language/index.js";
import { compare, migrationOf, NO_DATA_STEPS, type Plan } from "../../plan/index.js";
import { describeViolation } from "../../report/index.js";
import { InputError } from "../../support/index.js";
import { withoutDataSteps } from "../convert/options.js";
import { runConversion } from "../convert/run.js";
import { awaitPendingWrites } from "./in-flight.js";
import type { MigrateOptions, MigrationListener } from "./options.js";
import { addressOf, engineSite, realPathOf, type Address, type InstalledEngine } from "./site.js";

export interface Original {
  readonly engine: InstalledEngine;
  readonly address: Address;
  readonly plan: Plan;
  /** The rehearsal's folder. */
  readonly folder: string;
  readonly options: MigrateOptions;
}

const MOST_COPIES = 3;

/** A copy of the folder keeps what an export loses: the graph's age, the order of its keys, and its indexes. */
async function copyFolder(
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

/** The export goes through a conversion of its own, since it may be too large for one load. */
async function copyRows(
  original: Original,
  path: string,
  listener: MigrationListener,
): Promise<void> {
  const { engine, address, plan, folder, options } = original;
  const { release } = engine;
  const site = engineSite(engine, address, options);
  const data = join(folder, "source.jsonl");
  const whole = join(folder, "copy.jsonl");
  await site.graph.export([], data);
  const { text } = fixSchema(compile(plan.schemas.before.source, release), release).source;
  const source = { name: join(folder, "source.pg"), text };
  replacePrivateFile(source.name, text);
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
  const copy = site.destination(path);
  await copy.create(source.name, "rehearsal");
  for (const [index, file] of pieces.entries())
    await copy.graph.load({
      mode: index === 0 ? "overwrite" : "merge",
      file,
      maxBytes: result.measure.maxBytes,
    });
  copy.dropClaim();
  for (const file of [whole, ...pieces]) rmSync(file, { force: true });
}

/** The engine keeps a branch that another was made from, so each round deletes those that it can. */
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

/** Gives the copy, which has only main, and the other branches of the real graph. */
export async function copyGraph(
  original: Original,
  listener: MigrationListener,
): Promise<{ readonly copy: Address; readonly branches: readonly string[] }> {
  const { engine, address, folder, options } = original;
  const path = realPathOf(join(folder, "copy.omni"));
  listener.wait(`Copying ${address.name} to ${folder}.`);
  if (address.folder === undefined) await copyRows(original, path, listener);
  else await copyFolder(original, address.folder, path);
  const copy = addressOf({ name: path, args: [engine.release.graphFlag, path] }, engine.release);
  const site = engineSite(engine, address.folder === undefined ? address : copy, options);
  const branches = await site.graph.branches();
  // A stuck graph takes no delete. Its migration is a rebuild, which leaves the branches behind anyway.
  if (address.folder !== undefined && !(await site.isStuck()))
    await deleteBranches(original, copy, branches);
  return { copy, branches };
}
