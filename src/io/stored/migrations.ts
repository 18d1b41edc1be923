// Reads <schema stem>.migrations.yaml, which holds the data steps that belong to changes of the schema.
import { join, parse } from "node:path";
import type { Pair as YamlPair } from "yaml";
import { STEP_LISTS, stepFlags, type SavedEntry } from "../../plan/index.js";
import { parseJson, quote, type Source } from "../../support/index.js";
import { besideFile } from "../files/tree.js";
import { unpackSchemas } from "./entry-schemas.js";
import { yamlReader } from "./yaml.js";

export const MIGRATIONS_VERSION = 1;
export const MIGRATIONS_CODE = "migrations-file";

const ENTRY_KEYS = [...STEP_LISTS, "transform", "schemas"] as const;

/** The ways to write null in YAML. Without quotes, such a word is more likely a mistake than a text. */
export const NULL_WORDS = /^(|~|null|Null|NULL)$/;

export const MIGRATIONS_ENDING = ".migrations.yaml";

export function migrationsPath(schemaPath: string): string {
  const { dir, name } = parse(schemaPath);
  return join(dir, name + MIGRATIONS_ENDING);
}

/** `path` is the file's path. It differs from the source's name if the file was read from a commit. */
export async function parseMigrations(source: Source, path: string): Promise<SavedEntry<string>[]> {
  const { isScalar, isSeq } = await import("yaml");
  const { document, locationOf, refuse, textOf, oneOf, pairsOf, itemsOf, resolved } =
    await yamlReader(source, MIGRATIONS_CODE);

  function scalarText(given: unknown, near: unknown): string {
    const node = resolved(given);
    if (!isScalar(node)) return refuse(given ?? near, "Expected one value here.");
    const text = String(node.value);
    return node.type === "PLAIN" && NULL_WORDS.test(text)
      ? refuse(near, `A value is missing here. For the text ${quote(text)}, write it in quotes.`)
      : text;
  }

  /** A list becomes JSON, which is how the command-line flag takes a list. */
  function valueText({ key, value }: YamlPair): string {
    if (!isSeq(resolved(value))) return scalarText(value, key);
    const items = itemsOf(value).map((item) => {
      const text = scalarText(item, key);
      const isBare = isScalar(item) && item.type === "PLAIN" && parseJson(text) !== undefined;
      return isBare ? text : JSON.stringify(text);
    });
    return `[${items.join()}]`;
  }

  function propertyName(key: unknown): string {
    const name = textOf(key);
    return /^(\w+:)?\w+\.\w+$/.test(name)
      ? name
      : refuse(key, `Write ${quote(name)} as Type.property.`);
  }

  const mapsOf = ({ key: property, value }: YamlPair): string[] =>
    pairsOf(value).map((pair) => {
      const next = valueText(pair);
      if (next.includes("="))
        refuse(pair.key, 'A new value cannot hold "=". Use a transform for it.');
      return `${propertyName(property)}:${scalarText(pair.key, pair.key)}=${next}`;
    });

  function entryOf(node: unknown): SavedEntry<string> {
    const fields = new Map(
      pairsOf(node).map(({ key, value }) => [
        oneOf(key, ENTRY_KEYS, "key"),
        value ?? refuse(key, `${quote(textOf(key))} has no value.`),
      ]),
    );
    const pairs = (key: "fill" | "map"): YamlPair[] => pairsOf(fields.get(key) ?? null);
    const names = (key: "reverse" | "dedupe"): string[] =>
      fields.has(key) ? itemsOf(fields.get(key)).map(textOf) : [];
    const transform = fields.get("transform");
    const options = {
      fill: pairs("fill").map((pair) => `${propertyName(pair.key)}=${valueText(pair)}`),
      map: pairs("map").flatMap(mapsOf),
      reverse: names("reverse"),
      dedupe: names("dedupe"),
      transform: transform === undefined ? undefined : besideFile(path, textOf(transform)),
    };
    if (stepFlags(options).length === 0)
      refuse(node, "This entry has no data step. Add a step, or delete the entry.");
    const line =
      fields.get("schemas") ??
      refuse(
        node,
        'This entry has no "schemas", so the planner cannot tell which graphs still need it. Add an entry with "schema migrate --rehearse --save".',
      );
    const schemas =
      unpackSchemas(textOf(line)) ??
      refuse(
        line,
        "The schemas of this entry are damaged. Restore this line from git, or delete the entry and save it again.",
      );
    return { ...schemas, options, location: { ...locationOf(node), file: path } };
  }

  const top = pairsOf(document.contents);
  const valueOf = (name: string): unknown => top.find(({ key }) => textOf(key) === name)?.value;
  const version = valueOf("format_version");
  const number = version === undefined ? NaN : Number(textOf(version));
  if (number > MIGRATIONS_VERSION)
    refuse(version, `Format version ${number} needs a newer planner.`);
  for (const { key } of top) oneOf(key, ["format_version", "migrations"], "key");
  if (number !== MIGRATIONS_VERSION)
    refuse(version, `Expected "format_version: ${MIGRATIONS_VERSION}".`);

  const list = valueOf("migrations");
  if (!isSeq(list) && (list === undefined || !isScalar(list) || list.value !== ""))
    refuse(list, 'Expected "migrations:" with a list of entries, each of which starts with "- ".');
  const entries = isSeq(list) ? list.items.map(entryOf) : [];
  const twin = entries.findIndex(({ id }, index) =>
    entries.slice(0, index).some((one) => one.id === id),
  );
  if (twin >= 0)
    refuse(
      itemsOf(list)[twin],
      "An earlier entry has the same schemas, as happens after a merge. Put the steps of both into one entry, so that no step runs twice.",
    );
  return entries;
}
