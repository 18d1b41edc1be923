import { diff, matchSchemas, type Matching, type Pair, type TypePair } from "../../diff/index.js";
import { compile, hasErrors, type Schema } from "../../language/index.js";
import {
  cached,
  SchemaError,
  toDiagnostics,
  type Diagnostic,
  type Finding,
  type Source,
} from "../../support/index.js";
import type { Engine } from "../steps/predict.js";
import { forcesRebuild } from "../steps/refusal.js";
import { engineWarnings } from "../steps/warnings.js";
import { toChange, type Change } from "./change.js";

/** Two valid schemas and the changes between them. */
export interface Comparison {
  readonly engine: Engine;
  readonly schemas: Pair<Schema>;
  readonly matching: Matching;
  readonly changes: readonly Change[];
  /** The problems in the proposed schema, without those that do not apply to this graph. */
  readonly findings: readonly Finding[];
  /**
   * The proposed schema's warnings. Most warnings about the accepted schema are left out, because it is too
   * late to fix them.
   */
  readonly diagnostics: readonly Diagnostic[];
}

/** Throws a `SchemaError` with the errors of both sides. */
export function compare(accepted: Source, proposed: Source, given: Engine): Comparison {
  const before = compile(accepted, given.release);
  // If the accepted schema has a name that new graphs refuse, an older release must have made the graph.
  const olderGraph =
    given.olderGraph ?? before.findings.some(({ inNewGraphsOnly }) => inNewGraphsOnly);
  const engine = { ...given, olderGraph: olderGraph && given.release.endpointFields };
  const schemas = { before, after: compile(proposed, engine.release, before.cache) };
  const findings: Finding[] = [...schemas.after.findings];
  if (hasErrors(schemas.before) || hasErrors(schemas.after)) {
    const acceptedErrors = schemas.before.findings.filter(({ level }) => level === "error");
    throw new SchemaError([
      ...toDiagnostics(accepted, acceptedErrors),
      ...toDiagnostics(proposed, findings),
    ]);
  }
  const matching = matchSchemas(schemas.before, schemas.after, (found) => findings.push(found));
  if (findings.some(({ level }) => level === "error"))
    throw new SchemaError(toDiagnostics(proposed, findings));
  const changes = diff(matching).map((difference) => toChange(difference, schemas, engine));
  const staysOlder =
    engine.olderGraph && !changes.some(({ difference }) => forcesRebuild(difference, engine));
  const holding = findings.filter(({ inNewGraphsOnly }) => !(staysOlder && inNewGraphsOnly));
  const diagnostics = [
    ...toDiagnostics(proposed, holding),
    ...engineWarnings(schemas, changes, engine),
  ];
  return { engine, schemas, matching, changes, findings: holding, diagnostics };
}

/** The edges whose endpoints change. */
export const retargetedEdges = cached(
  ({ changes }: Comparison): ReadonlySet<TypePair> =>
    new Set(
      changes.flatMap(({ difference }) =>
        difference.kind === "endpoints" ? difference.types : [],
      ),
    ),
);
