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
import { toChange, type Change } from "./change.js";

/** Two valid schemas and the changes between them. */
export interface Comparison {
  readonly engine: Engine;
  readonly schemas: Pair<Schema>;
  readonly matching: Matching;
  readonly changes: readonly Change[];
  /** The proposed schema's warnings. The accepted schema's are past mending. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Throws a `SchemaError` with the errors of both sides. */
export function compare(accepted: Source, proposed: Source, engine: Engine): Comparison {
  const before = compile(accepted, engine.release);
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
  const diagnostics = toDiagnostics(proposed, findings);
  if (findings.some(({ level }) => level === "error")) throw new SchemaError(diagnostics);
  const changes = diff(matching).map((difference) => toChange(difference, schemas, engine));
  return { engine, schemas, matching, changes, diagnostics };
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
