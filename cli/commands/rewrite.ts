import { convertExport, type Files } from "../../src/exports/convert.js";
import { exportName } from "../../src/exports/read.js";
import { InputError } from "../../src/files/errors.js";
import { refuseInputs } from "../../src/files/overwrite.js";
import type { Plan } from "../../src/plan/plan.js";
import { describeRejection, violationsToJson, writtenToJson } from "../../src/report/rewrite.js";
import { violationsText, writtenText } from "../../src/report/text/rewrite.js";
import { loadSteps } from "../../src/rewrite/load.js";
import { MendError, readMends, replacementsOf, type Mends } from "../../src/rewrite/mends.js";
import type { Violation } from "../../src/rewrite/violations.js";
import { allTypes, entityName } from "../../src/schema/model.js";
import { listed } from "../../src/text/words.js";
import { formatOf, type PlanOptions } from "../options.js";
import {
  colorsFor,
  complain,
  EXIT,
  print,
  printAside,
  printJson,
  UsageError,
  warn,
} from "../output.js";
import { onlyOne } from "../planning/jobs.js";
import { originOf } from "../planning/origin.js";
import { loadPlans } from "../planning/plans.js";
import { applyGate, printDiagnostics } from "../planning/present.js";
import { withProgress } from "../progress.js";
import { loadTransform } from "../transform-file.js";

interface RewriteOptions extends Omit<PlanOptions, "data">, Files {
  readonly fill?: readonly string[];
  readonly map?: readonly string[];
  readonly transform?: string;
}

function checkUsage(options: RewriteOptions, graph: string | undefined): void {
  originOf(options, graph);
  if (options.out === "-")
    throw new UsageError("--out needs a file, since nothing may be written unless every row fits.");
  if (options.out.endsWith(".gz"))
    throw new UsageError(
      "The output is plain text, as a load needs it. Choose an --out without .gz.",
    );
}

function mendsOf({ fill = [], map = [] }: RewriteOptions, { schemas }: Plan): Mends {
  try {
    return readMends(fill, map, schemas.after);
  } catch (thrown) {
    throw thrown instanceof MendError ? new UsageError(thrown.message) : thrown;
  }
}

function checkForm({ schemas, engine: { release } }: Plan): void {
  const clash = allTypes(schemas.after).find(
    ({ kind, properties }) => kind !== "interface" && properties.has("id"),
  );
  if (clash && !release.modernRows)
    throw new InputError(
      `Engine ${release.name} keeps a row's id where ${clash.name}.id would go. Rename that property.`,
    );
}

function warnOfLosses({ suggestions }: Plan, { fill = [], transform }: RewriteOptions): void {
  const names = listed(suggestions.map(({ droppedEntity }) => entityName(droppedEntity)));
  if (names)
    warn(
      `The data of ${names} is discarded${transform ? ", unless the transform copies it" : ""}. If that is a rename, write its @rename_from and run this again.`,
    );
  for (const option of fill)
    if (option.endsWith("=VALUE"))
      warn(
        `--fill ${option} writes the word VALUE. In a route, that stands for a value of your choice.`,
      );
}

function reject(violations: readonly Violation[], options: RewriteOptions): number {
  const file = exportName(options.data);
  if (formatOf(options) === "json") printJson(violationsToJson(violations, file, options.out));
  printAside(`${violationsText(violations, file, colorsFor(process.stderr))}\n`);
  complain(describeRejection(violations, options.out));
  return EXIT.badInput;
}

export async function run(options: RewriteOptions, [graph]: string[]): Promise<number> {
  checkUsage(options, graph);
  const plans = await loadPlans({ ...options, data: undefined }, graph);
  const { plan } = onlyOne(plans, "A rewrite");
  const { schemas, engine, site } = plan;
  const [schema, { out }] = [schemas.after.source.name, options];
  const mends = mendsOf(options, plan);
  checkForm(plan);
  refuseInputs(out, [options.data, options.transform, schema, schemas.before.source.name]);
  printDiagnostics(plan.diagnostics);
  const gate = applyGate(plans, options);
  if (gate !== EXIT.done) return gate;

  warnOfLosses(plan, options);
  const transform =
    options.transform === undefined ? undefined : await loadTransform(options.transform);
  const { violations, unchecked, counts, bytes } = await withProgress((progress) =>
    convertExport(plan, { mends, transform }, options, progress),
  );
  if (violations.length > 0) return reject(violations, options);
  if (unchecked.length > 0)
    warn(
      `${listed(unchecked)} could not be run on every value as the engine would run it. The load may still refuse a row.`,
    );

  const replacements = replacementsOf(mends);
  for (const { option, uses } of replacements)
    if (uses === 0 && option.startsWith("--map")) warn(`${option} matched no value.`);

  const next = loadSteps({ site, engine, schema }, out, bytes);
  const written = {
    out,
    engine: engine.release.name,
    bytes,
    counts,
    replacements,
    next,
  };
  if (formatOf(options) === "json") printJson(writtenToJson(written));
  else print(writtenText(written, colorsFor(process.stdout)));
  return EXIT.done;
}
