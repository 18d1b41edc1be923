// The mark is a node type that a graph holds while a migration is unfinished. Its description says which
// migration that is, and each load adds one row of it. So the graph itself knows how far it got.
import { fieldAt, InputError, parseJson, textAt, type Source } from "../../support/index.js";

export const MARK_TYPE = "OmnigraphPlanMigration";

const MARK_VERSION = 1;

/** Hashes of what must stay the same for a migration to continue. */
export interface Fingerprint {
  readonly schema: string;
  readonly steps: string;
}

/** The machine and the work folder of one run. */
export interface RunPlace {
  readonly host: string;
  readonly folder: string;
  /** The folder in which the run was started. The run's relative paths are resolved from here. */
  readonly cwd: string;
}

export interface Mark {
  readonly id: string;
  readonly fingerprint: Fingerprint;
  /** The data options that the migration began with, as arguments. */
  readonly options: readonly string[];
  /** The text of the schema that the graph had before. */
  readonly accepted: string;
  readonly loads: number;
  /** Where to find the export that was taken before the migration. */
  readonly place: RunPlace;
}

/** What a plan knows about an unfinished migration. The counts are known only if the plan opened the graph. */
export interface Unfinished {
  readonly loadsMade?: number;
  readonly loads?: number;
  /** The data options that the migration runs with, as arguments, if they are known. */
  readonly options?: readonly string[];
}

const NOTICE =
  "A schema migration is unfinished. Run the same schema migrate command again, and do not apply a schema by hand.";

/** Adds the mark to a schema. The fields are in Base64, because releases may read escapes in different ways. */
export function withMark(schema: string, mark: Mark): string {
  const fields = JSON.stringify({ format_version: MARK_VERSION, ...mark });
  const description = `${NOTICE} ${Buffer.from(fields).toString("base64")}`;
  return `${schema}\nnode ${MARK_TYPE} @description("${description}") {\n  record: String\n}\n`;
}

const DECLARATION = new RegExp(
  String.raw`(?:^|\n)node\s+${MARK_TYPE}\s+@description\("([^"]*)"\)\s*\{[^}]*\}\n?`,
);

function readMark(description: string, { name }: Source): Mark {
  const encoded = description.slice(description.lastIndexOf(" ") + 1);
  const fields = parseJson(Buffer.from(encoded, "base64").toString());
  const version = fieldAt(fields, "format_version");
  if (typeof version === "number" && version > MARK_VERSION)
    throw new InputError(
      `${name} is in the middle of a migration that a newer version of this planner began. Finish the migration with that version.`,
    );
  const texts = [["id"], ["accepted"], ["fingerprint", "schema"], ["place", "folder"]];
  if (version !== MARK_VERSION || texts.some((path) => textAt(fields, ...path) === undefined))
    throw new InputError(
      `${name} has the type ${MARK_TYPE}, which marks an unfinished migration, but its description is damaged. Check the graph's rows, and then apply the graph's schema without that type.`,
    );
  return fields as Mark;
}

/** A graph's schema without its mark, and the mark if it has one. */
export function splitMark(source: Source): { readonly source: Source; readonly mark?: Mark } {
  const found = source.text.includes(MARK_TYPE) ? DECLARATION.exec(source.text) : null;
  if (!found) return { source };
  const before = source.text.slice(0, found.index);
  const after = source.text.slice(found.index + found[0].length);
  return {
    source: { ...source, text: after === "" ? before : `${before}\n${after}` },
    mark: readMark(found[1] ?? "", source),
  };
}
