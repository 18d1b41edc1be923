import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createFile, replaceFile } from "../../src/files/atomic.js";
import { encode } from "../../src/files/encoding.js";
import { attempt, InputError } from "../../src/files/errors.js";
import { alreadyExists, isTaken, refuseInputs } from "../../src/files/overwrite.js";
import { readBytes } from "../../src/files/read.js";
import type { Plan } from "../../src/plan/plan.js";
import { FORMAT_VERSION } from "../../src/report/json.js";
import { describeForcing } from "../../src/report/phrases.js";
import { hang } from "../../src/report/text/layout.js";
import { stagesOf } from "../../src/route/stages.js";
import { listed } from "../../src/text/words.js";
import { formatOf, type PlanOptions } from "../options.js";
import { EXIT, print, printJson } from "../output.js";
import { onlyOne } from "../planning/jobs.js";
import { loadPlans } from "../planning/plans.js";
import { applyGate, printDiagnostics } from "../planning/present.js";

interface StageOptions extends PlanOptions {
  readonly out: string;
  readonly force?: boolean;
}

interface StageFile {
  readonly file: string;
  readonly bytes: Buffer;
  readonly description: string;
}

function whyNot({ route: { kind, forcedBy, avoidedFrom }, engine }: Plan): string {
  const name = `engine ${engine.release.name}`;
  if (kind === "none") return "There are no changes to stage.";
  if (kind !== "rebuild")
    return `There is nothing to stage: ${name} makes every change in one apply.`;
  const causes = listed(forcedBy.map((change) => `"${describeForcing(change)}"`));
  const newer = avoidedFrom === undefined ? [] : [`Engine ${avoidedFrom} and later avoid it.`];
  return [
    `There is no staged route: ${name} needs a rebuild for ${causes}.`,
    ...newer,
    '"omnigraph schema plan" gives its steps.',
  ].join(" ");
}

/** Every file is judged before the first is written. */
function writeAll(
  files: readonly StageFile[],
  { schemas }: Plan,
  { out, force }: StageOptions,
): void {
  const due = files.filter(({ file, bytes }) => !(isTaken(file) && readBytes(file).equals(bytes)));
  for (const { file } of due) {
    refuseInputs(file, [schemas.before.source.name, schemas.after.source.name]);
    if (!force && isTaken(file)) throw alreadyExists(file);
  }
  attempt("write", out, () => mkdirSync(out, { recursive: true }));
  for (const { file, bytes } of due) {
    if (force) replaceFile(file, bytes);
    else if (!createFile(file, bytes)) throw alreadyExists(file);
  }
}

export async function run(options: StageOptions, [graph]: string[]): Promise<number> {
  const plans = await loadPlans(options, graph);
  const { plan } = onlyOne(plans, "Staging");
  printDiagnostics(plan.diagnostics);
  const stages = plan.route.kind === "staged" && stagesOf(plan);
  if (!stages) throw new InputError(`${whyNot(plan)} Nothing is written.`);
  const gate = applyGate(plans, options);
  if (gate !== EXIT.done) return gate;

  const kept = stages.dropsLast ? ", and nothing is dropped yet" : "";
  const files = [
    {
      file: join(options.out, "1.pg"),
      bytes: encode(stages.first),
      description: `What will be required is optional${kept}. Apply it, then fill in the values.`,
    },
    {
      file: join(options.out, "2.pg"),
      bytes: encode(plan.schemas.after.source),
      description: "The proposed schema. Apply it last.",
    },
  ];
  writeAll(files, plan, options);
  if (formatOf(options) === "json")
    printJson({
      format_version: FORMAT_VERSION,
      stages: files.map(({ file, description }) => ({ file, description })),
    });
  else
    print(
      files
        .flatMap(({ file, description }) => [
          ...hang("", `Wrote ${file}`),
          ...hang("  ", description),
          "",
        ])
        .join("\n"),
    );
  return EXIT.done;
}
