// A bundle is a scratch copy of a cluster's folder. The engine applies it to the real cluster, so a
// stage can be applied without editing the user's files.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { attempt, type Source } from "../../support/index.js";
import { encode } from "../files/encoding.js";
import type { ClusterPolicy, DeclaredCluster } from "./cluster.js";
import { yamlEntry } from "./yaml.js";

export interface BundledGraph {
  readonly id: string;
  readonly schema: Source;
  /** The file of each stored query, by the query's name. */
  readonly queries: ReadonlyMap<string, Source>;
}

export interface Bundle {
  /** The declared cluster, which supplies every setting that the other fields do not replace. */
  readonly declared: DeclaredCluster;
  readonly storage: string | undefined;
  readonly graphs: readonly BundledGraph[];
  readonly policies: readonly (ClusterPolicy & { readonly source: Source })[];
  /** The engine takes no lock for this bundle, and so writes nothing when it only plans. */
  readonly isUnlocked?: boolean;
}

/**
 * Removes the keys that have no value. They are read as empty text, which the engine would not treat as
 * missing.
 */
function withoutBlanks(value: unknown): unknown {
  if (!(value instanceof Map)) return value;
  const entries = [...(value as Map<unknown, unknown>)].filter(([, one]) => (one ?? "") !== "");
  return new Map(entries.map(([key, one]) => [key, withoutBlanks(one)]));
}

const edited = (map: unknown, entries: Record<string, unknown>): Map<unknown, unknown> =>
  new Map([
    ...(map instanceof Map ? (map as Map<unknown, unknown>) : []),
    ...Object.entries(entries),
  ]);

/** `place` writes a file into the bundle, and gives its name there. */
function documentOf(bundle: Bundle, place: (source: Source) => string): unknown {
  const { document } = bundle.declared;
  const graphs = bundle.graphs.map(({ id, schema, queries }) => {
    const files = Array.from(queries, ([name, file]) => [name, { file: place(file) }] as const);
    const own = { schema: place(schema), queries: files.length > 0 ? new Map(files) : undefined };
    return [id, edited(yamlEntry(yamlEntry(document, "graphs"), id), own)] as const;
  });
  const policies = bundle.policies.map(({ name, source, graphs: ids, appliesToCluster }) => {
    const scopes = [...(appliesToCluster ? ["cluster"] : []), ...ids.map((id) => `graph.${id}`)];
    const own = { file: place(source), applies_to: scopes };
    return [name, edited(yamlEntry(yamlEntry(document, "policies"), name), own)] as const;
  });
  return edited(document, {
    storage: bundle.storage,
    graphs: new Map(graphs),
    policies: new Map(policies),
    ...(bundle.isUnlocked && { state: edited(yamlEntry(document, "state"), { lock: "false" }) }),
  });
}

/** The engine identifies a file by a hash of its bytes, so each file is copied exactly. */
export async function inBundle<T>(
  bundle: Bundle,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const { stringify } = await import("yaml");
  const folder = attempt("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "omnigraph-plan-")));
  const write = (name: string, content: string | Buffer): void =>
    attempt("write", folder, () => writeFileSync(join(folder, name), content));
  const names = new Map<Source, string>();
  function place(source: Source): string {
    const known = names.get(source);
    if (known !== undefined) return known;
    const name = `${names.size + 1}-${basename(source.name).replace(/[^\w.-]/g, "_")}`;
    names.set(source, name);
    write(name, encode(source));
    return name;
  }
  try {
    const style = { schema: "failsafe", aliasDuplicateObjects: false, lineWidth: 0 };
    write("cluster.yaml", stringify(withoutBlanks(documentOf(bundle, place)), style));
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
