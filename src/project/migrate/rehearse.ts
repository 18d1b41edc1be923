// Makes a scratch copy of a graph from its export, and migrates that.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fixSchema } from "../../diff/index.js";
import {
  executeEngine,
  exportReader,
  otherBranches,
  replaceFile,
  type EngineGraph,
} from "../../io/index.js";
import { compile } from "../../language/index.js";
import {
  compare,
  embeddedTexts,
  engineArguments,
  newGraphPath,
  rebuildTail,
  routeTargetOf,
  toPlan,
  type Plan,
} from "../../plan/index.js";
import { describeViolation } from "../../report/index.js";
import { InputError } from "../../support/index.js";
import { embedRunsOf, runConversion, timingOf } from "../convert/run.js";
import { onlyOne, type GraphInput } from "../inputs/graph-input.js";
import { planInputs } from "../plan.js";
import { acceptedFromGraph } from "../sources/live-graph.js";
import type { MigrateOptions, MigrationListener, MigrationOutcome } from "./options.js";
import { migrateStandalone, refuseUnrunnable, type LiveSubject } from "./standalone.js";
import { numberedFolder } from "./work.js";

/** The export goes through a conversion of its own, since it may be too large for one load. */
async function copyGraph(
  real: EngineGraph,
  plan: Plan,
  folder: string,
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<string> {
  const { engine, release } = real;
  const [schema, data, rows, path] = ["source.pg", "source.jsonl", "copy.jsonl", "copy.omni"].map(
    (name) => join(folder, name),
  ) as [string, string, string, string];
  listener.step(`Export the real graph to ${data}.`);
  await executeEngine(engine, ["export", ...real.args], { into: data });

  listener.step("Make a scratch copy from that.");
  const source = {
    name: schema,
    text: fixSchema(compile(plan.schemas.before.source, release), release).source.text,
  };
  replaceFile(schema, source.text);
  const same = toPlan(compare(source, source, { release }));
  const quiet = { ...listener, warn: (): void => undefined };
  const outcome = await runConversion(
    same,
    { program: options.program },
    exportReader([data], true),
    { whole: rows },
    quiet,
  );
  if ("violations" in outcome)
    throw new InputError(
      `The export does not fit the accepted schema, so no copy can be made. ${outcome.violations.slice(0, 3).map(describeViolation).join(" ")}`,
    );
  const target = { ...routeTargetOf(same), newPath: path };
  const isEmpty = outcome.result.bytes === 0;
  for (const step of rebuildTail(outcome.converted, target))
    if (step.action === "init" || (step.action === "load" && !isEmpty))
      await executeEngine(engine, engineArguments(step, target));
  for (const file of [rows, ...(outcome.converted.pieces ?? [])]) rmSync(file);
  return newGraphPath(target);
}

export async function rehearse(
  { input, graph, folder: work }: LiveSubject,
  options: MigrateOptions,
  listener: MigrationListener,
): Promise<MigrationOutcome> {
  const { plan } = onlyOne(await planInputs([input], options), "A migration");
  const facts = { plan, isRehearsal: true, work };
  if (plan.route.kind === "none") return { summary: { ...facts, branches: [] } };
  if (plan.removal)
    throw new InputError("This plan removes the graph, so there is nothing to rehearse.");

  refuseUnrunnable(plan);
  const timing = timingOf(plan, options);
  const branches = otherBranches(graph);
  const texts = embedRunsOf(plan, options).flatMap(embeddedTexts);
  if (plan.engine.release !== graph.release)
    listener.warn(
      `The rehearsal runs on engine ${graph.release.name}, which is installed here, and the plan is for ${plan.engine.release.name}.`,
    );
  await listener.confirm({
    ...facts,
    branches,
    texts,
    isStaged: timing?.when === "between",
    isResumed: false,
    provider: "mock",
  });

  const folder = numberedFolder(work, "rehearsal");
  const path = await copyGraph(graph, plan, folder, options, listener);
  const args = [graph.release.graphFlag, path];
  const copy: GraphInput = {
    ...input,
    queries: undefined,
    accepted: acceptedFromGraph({
      name: path,
      args,
      flags: [],
      timeoutSeconds: graph.timeoutSeconds,
    }),
    routeArguments: {
      ...input.routeArguments,
      engineFlags: [],
      location: { kind: "standalone", args },
    },
  };
  const outcome = await migrateStandalone(
    { input: copy, graph: { ...graph, args }, folder },
    {
      ...options,
      rehearse: true,
      engine: graph.release,
      as: undefined,
      to: join(folder, "new.omni"),
    },
    { ...listener, confirm: () => Promise.resolve() },
  );
  return "summary" in outcome
    ? { summary: { ...outcome.summary, ...facts, work: folder, branches } }
    : outcome;
}
