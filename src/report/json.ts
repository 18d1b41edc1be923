import {
  CATALOGUE,
  onlyPlan,
  worstVerdict,
  type AffectedQuery,
  type Approval,
  type Backup,
  type Change,
  type ChangeClass,
  type Condition,
  type Engine,
  type EngineStep,
  type Evidence,
  type GraphPlan,
  type Objection,
  type Plan,
  type Policy,
  type QueryImpact,
  type Route,
  type RouteAction,
  type RouteKind,
  type RouteStep,
  type RuleName,
  type SavedStep,
  type Summary,
  type Verdict,
} from "../plan/index.js";
import {
  commandForJson,
  sentenceForJson,
  type Diagnostic,
  type Location,
  type NextStep,
} from "../support/index.js";
import { restoreCommand } from "./data-steps.js";

export const FORMAT_VERSION = 1;

/** A saved data step, with the place of its entry. */
interface StepDocument extends Pick<Location, "file" | "line"> {
  readonly option: string;
  readonly value: string;
}

export interface ChangeDocument {
  readonly id: string;
  readonly rule: string;
  readonly class: ChangeClass;
  readonly entity: string;
  readonly in_place: boolean;
  readonly message: string;
  readonly advice: string;
  readonly location: Location;
  /** The queries that the change breaks or alters. */
  readonly queries?: readonly string[];
  readonly policy?: Policy;
  readonly approval?: Approval;
  readonly rebuild_approval?: Approval;
  readonly saved_steps?: readonly StepDocument[];
  /** The change's rows may need a data step, and none is saved. */
  readonly lacks_step?: true;
  readonly evidence?: Pick<Evidence, "rows" | "affected" | "samples">;
}

export type DiagnosticDocument = Pick<
  Diagnostic,
  "severity" | "code" | "message" | "file" | "line" | "column"
>;

interface QueryDocument extends Location {
  readonly name: string;
  readonly message: string;
  /** The ids of the changes that cause it. */
  readonly changes: readonly string[];
}

export interface QueriesDocument {
  readonly checked: number;
  readonly broken: readonly (QueryDocument & { readonly code: string })[];
  readonly changed: readonly (QueryDocument & {
    /** The keys of its answer that a rename changes, if there are any. */
    readonly result_keys?: readonly { readonly from: string; readonly to: string }[];
  })[];
  readonly unchecked: readonly { readonly file: string; readonly message: string }[];
  /** The stored queries that a cluster loses, if there are any. */
  readonly removed?: readonly { readonly name: string }[];
}

export interface RouteDocument {
  readonly kind: RouteKind;
  readonly summary: string;
  /** The ids of the changes that force a rebuild. */
  readonly forced_by: readonly string[];
  /** The first newer release that needs no rebuild. */
  readonly avoided_from?: string;
  readonly notes: readonly string[];
  /** A command is one line for a POSIX shell. */
  readonly steps: readonly {
    readonly action: RouteAction["action"];
    readonly description: string;
    readonly command?: string;
  }[];
}

interface GateField {
  readonly gate?: { readonly fail_on: readonly Condition[]; readonly passed: boolean };
}

/** What `schema plan --json` prints. The first four fields are the engine's. */
export interface PlanDocument extends GateField {
  readonly uri: string;
  readonly supported: boolean;
  readonly step_count: number;
  readonly steps: readonly EngineStep[];
  readonly format_version: number;
  readonly engine: string;
  readonly engine_from: NonNullable<Engine["from"]>;
  /** Where the graph's own engine contradicts the plan. */
  readonly objections?: readonly Pick<Objection, "kind" | "message">[];
  /** The graph is in the middle of a migration. The counts are there only if the graph was opened. */
  readonly unfinished?: { readonly loads_made?: number; readonly loads?: number };
  readonly readable: boolean;
  readonly verdict: Verdict;
  readonly summary: Summary;
  readonly changes: readonly ChangeDocument[];
  readonly suggestions: readonly {
    readonly entity: string;
    readonly rename_from: string;
    /** Only a suggestion that is less sure has this field. */
    readonly sure?: false;
  }[];
  readonly queries?: QueriesDocument;
  /** The saved steps that the graph has not passed, in order. */
  readonly saved_steps?: readonly StepDocument[];
  /** The exports that hold values of something that the plan adds back. */
  readonly backups?: readonly (Backup & { readonly command: string })[];
  readonly route: RouteDocument;
  readonly diagnostics: readonly DiagnosticDocument[];
}

const stepToJson = ({
  option: [option, value],
  location: { file, line },
}: SavedStep): StepDocument => ({ option, value, file, line });

const approvalToJson = ({ by, reason }: Approval): Approval => ({ by, reason });

function changeToJson(change: Change): ChangeDocument {
  const { id, rule, entity, message, advice, location, approval, evidence } = change;
  return {
    id,
    rule,
    class: change.class,
    entity,
    in_place: change.inPlace,
    message,
    advice,
    location,
    ...(change.queries && { queries: [...change.queries.breaks, ...change.queries.alters] }),
    ...(change.policy && { policy: change.policy }),
    ...(approval && { approval: approvalToJson(approval) }),
    ...(change.rebuildApproval && { rebuild_approval: approvalToJson(change.rebuildApproval) }),
    ...(change.savedSteps && { saved_steps: change.savedSteps.map(stepToJson) }),
    ...(change.lacksStep && { lacks_step: true }),
    ...(evidence && {
      evidence: { rows: evidence.rows, affected: evidence.affected, samples: evidence.samples },
    }),
  };
}

export function diagnosticToJson({
  severity,
  code,
  message,
  file,
  line,
  column,
}: DiagnosticDocument): DiagnosticDocument {
  return { severity, code, message, file, line, column };
}

export const routeStepToJson = ({
  action,
  description,
  command,
}: RouteStep): RouteDocument["steps"][number] => ({
  action,
  description: sentenceForJson(description),
  ...(command && { command: commandForJson(command) }),
});

function routeToJson(route: Route): RouteDocument {
  const { kind, summary, forcedBy, avoidedFrom, caveats, notes, steps } = route;
  return {
    kind,
    summary,
    forced_by: forcedBy.map(({ id }) => id),
    ...(avoidedFrom !== undefined && { avoided_from: avoidedFrom }),
    notes: [...notes, ...caveats].map(sentenceForJson),
    steps: steps.map(routeStepToJson),
  };
}

function queriesToJson({
  checked,
  broken,
  changed,
  unchecked,
  removed,
}: QueryImpact): QueriesDocument {
  const queryToJson = ({
    name,
    file,
    line,
    column,
    message,
    changes,
  }: AffectedQuery): QueryDocument => ({
    name,
    file,
    line,
    column,
    message,
    changes: changes.map(({ id }) => id),
  });
  return {
    checked,
    broken: broken.map((query) => ({ ...queryToJson(query), code: query.code })),
    changed: changed.map((query) => ({
      ...queryToJson(query),
      ...(query.resultKeys?.length && { result_keys: query.resultKeys }),
    })),
    unchecked: unchecked.map(({ file, message }) => ({ file, message })),
    ...(removed.length > 0 && { removed: removed.map(({ name }) => ({ name })) }),
  };
}

function gateField(plans: readonly Plan[]): GateField {
  const set = plans.find(({ gate }) => gate.isSet)?.gate;
  return set
    ? { gate: { fail_on: set.conditions, passed: plans.every(({ gate }) => gate.passed) } }
    : {};
}

export function toJson(plan: Plan): PlanDocument {
  return {
    uri: plan.uri,
    supported: plan.supported,
    step_count: plan.steps.length,
    steps: plan.steps,
    format_version: FORMAT_VERSION,
    engine: plan.engine.release.name,
    engine_from: plan.engine.from ?? "default",
    ...(plan.objections.length > 0 && {
      objections: plan.objections.map(({ kind, message }) => ({ kind, message })),
    }),
    ...(plan.unfinished && {
      unfinished: { loads_made: plan.unfinished.loadsMade, loads: plan.unfinished.loads },
    }),
    readable: plan.readable,
    verdict: plan.verdict,
    summary: plan.summary,
    changes: plan.changes.map(changeToJson),
    suggestions: [...plan.suggestions, ...plan.guesses].map(({ entity, renameFrom }, index) => ({
      entity,
      rename_from: renameFrom,
      ...(index >= plan.suggestions.length && { sure: false as const }),
    })),
    ...(plan.queries && { queries: queriesToJson(plan.queries) }),
    ...(plan.saved?.pending && { saved_steps: plan.saved.pending.steps.map(stepToJson) }),
    ...(plan.backups?.[0] && {
      backups: plan.backups.map((backup) => ({
        ...backup,
        command: commandForJson(restoreCommand(plan, backup)),
      })),
    }),
    route: routeToJson(plan.route),
    diagnostics: plan.diagnostics.map(diagnosticToJson),
    ...gateField([plan]),
  };
}

export interface ClusterDocument extends GateField {
  readonly format_version: number;
  readonly verdict: Verdict;
  readonly graphs: Readonly<Record<string, PlanDocument>>;
}

export function graphsToJson(plans: readonly GraphPlan[]): PlanDocument | ClusterDocument {
  const single = onlyPlan(plans);
  if (single) return toJson(single);
  return {
    format_version: FORMAT_VERSION,
    verdict: worstVerdict(plans),
    ...gateField(plans.map(({ plan }) => plan)),
    graphs: Object.fromEntries(plans.map(({ id = "", plan }) => [id, toJson(plan)])),
  };
}

export interface ErrorDocument {
  readonly format_version: number;
  readonly error: string;
  readonly diagnostics: readonly DiagnosticDocument[];
  /** The ways to continue, of which the user picks one. */
  readonly remedies?: readonly { readonly description: string; readonly command?: string }[];
}

export function errorToJson(
  error: string,
  diagnostics: readonly DiagnosticDocument[],
  remedies: readonly NextStep[] = [],
): ErrorDocument {
  return {
    format_version: FORMAT_VERSION,
    // An error with remedies may explain their placeholders.
    error: remedies.length > 0 ? sentenceForJson(error) : error,
    diagnostics: diagnostics.map(diagnosticToJson),
    ...(remedies.length > 0 && {
      remedies: remedies.map(({ sentence, command }) => ({
        description: sentenceForJson(sentence),
        ...(command && { command: commandForJson(command) }),
      })),
    }),
  };
}

export function ruleToJson(rule: RuleName): object {
  const { class: name, effect, advice, example } = CATALOGUE[rule];
  const [accepted, proposed] = example;
  return { rule, class: name, effect, advice, example: { accepted, proposed } };
}
