// An engine that the planner does not know may refuse a step halfway, so a run tries every step on a copy first.
import { rmSync } from "node:fs";
import { executeEngine, failureOf } from "../../io/index.js";
import { InputError, parseJson, textAt } from "../../support/index.js";
import type { MigrateOptions } from "./options.js";
import { again } from "./remedies.js";

/** The rehearsal runs in a separate process, because a transform may keep state from one row to the next. */
export async function rehearseFirst(
  options: MigrateOptions,
  version: string,
  folder: string,
): Promise<void> {
  const without = ["--force", "--to", "--yes"];
  // For a cluster, --to alone asks for a rebuild.
  const rehearsing = [
    "--rehearse",
    ...(options.inCluster && options.to !== undefined ? ["--rebuild"] : []),
  ];
  const [, ...args] = again(
    options,
    [...rehearsing, "--no-replay", "--json", "--work", folder],
    [...without, "--format"],
  ).words;
  const failed = (reason: string): InputError =>
    new InputError(
      `The rehearsal on engine ${version} failed, so no graph was written to. ${reason}`,
      {
        remedies: [
          {
            sentence: "To see the rehearsal's full output:",
            command: again(options, rehearsing, without),
          },
          {
            sentence:
              "If this engine no longer supports a step, use a newer planner or an older engine. Or try a rebuild, which uses different steps:",
            command: again(options, ["--rehearse", "--rebuild"], without),
          },
        ],
      },
    );
  const self = { path: process.execPath, env: process.env };
  const output = await executeEngine(self, [...process.execArgv, process.argv[1] ?? "", ...args])
    .catch((thrown: unknown) => {
      if (!(thrown instanceof InputError)) throw thrown;
      throw failed(failureOf(thrown)?.words ?? "It was stopped.");
    })
    .finally(() => rmSync(folder, { recursive: true, force: true }));
  if (textAt(parseJson(output), "outcome") !== "rehearsed")
    throw failed("It found nothing to migrate, so the graph may have changed meanwhile.");
}
