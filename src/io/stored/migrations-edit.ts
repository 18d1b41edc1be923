// Adds, changes and removes entries of the migrations file. People's comments and the other entries stay.
import { dirname, relative, sep } from "node:path";
import type { Document, Scalar as YamlScalar, YAMLMap, YAMLSeq } from "yaml";
import {
  parseValueStep,
  stepFlags,
  type EntrySchemas,
  type RewriteOption,
  type SavedEntry,
  type StepOptions,
} from "../../plan/index.js";
import { BYTE_ORDER_MARK, groupBy, InputError, lineEndOf, printable } from "../../support/index.js";
import { createFile, replaceFile } from "../files/atomic.js";
import { encode } from "../files/encoding.js";
import { WORKING_TREE } from "../files/tree.js";
import { packSchemas } from "./entry-schemas.js";
import { MIGRATIONS_CODE, MIGRATIONS_VERSION, NULL_WORDS, parseMigrations } from "./migrations.js";
import { yamlReader } from "./yaml.js";

const FIRST_TEXT = `# Data steps that "schema migrate" runs once on each graph. You may edit the steps.
# Do not edit "schemas": it records the change that an entry belongs to.
format_version: ${MIGRATIONS_VERSION}
migrations: []
`;

/** `ids` holds the id of each entry, in the order of the list. */
type Edit = (list: YAMLSeq<YAMLMap>, ids: readonly string[], document: Document) => void;

async function editMigrations(path: string, edit: Edit): Promise<void> {
  const { isSeq } = await import("yaml");
  const found = WORKING_TREE.read(path);
  const source = found ?? { name: path, text: FIRST_TEXT };
  const ids = (await parseMigrations(source, path)).map(({ id }) => id);
  const { document } = await yamlReader(source, MIGRATIONS_CODE);
  if (!isSeq(document.get("migrations"))) document.set("migrations", document.createNode([]));
  const list = document.get("migrations") as YAMLSeq<YAMLMap>;
  // The parser gives the comment above the first entry to the list.
  if (list.items[0] && list.commentBefore) {
    list.items[0].commentBefore = [list.commentBefore, list.items[0].commentBefore]
      .filter(Boolean)
      .join("\n");
    list.commentBefore = undefined;
  }
  edit(list, ids, document);
  list.flow = list.items.length === 0;
  const mark = source.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const text = mark + document.toString({ lineWidth: 0 }).replace(/\r?\n/g, lineEndOf(source.text));
  // The encoding may lack a character of a new value.
  const bytes = encode({
    ...source,
    text,
    encoding: source.encoding === "windows-1252" ? "utf-8" : source.encoding,
  });
  if (found) replaceFile(path, bytes, encode(found));
  else if (!createFile(path, bytes))
    throw new InputError(`${path} was made by someone else just now, so it is left as it is.`);
}

/** Returns the path of YAML keys at which a --fill or a --map is stored in its entry. */
function keysOf(option: RewriteOption): string[] {
  const step = parseValueStep(option);
  if (!step) return [];
  return option[0] === "--fill" ? ["fill", step.target] : ["map", step.target, step.old];
}

/** Removes the steps that were replaced, since a new step may spell the same property in another way. */
function removeReplaced(entry: YAMLMap, before: StepOptions, after: StepOptions): void {
  const kept = new Set(stepFlags(after).map((option) => keysOf(option).join()));
  for (const keys of stepFlags(before).map(keysOf)) {
    if (keys.length === 0 || kept.has(keys.join()) || !entry.hasIn(keys)) continue;
    entry.deleteIn(keys);
    const parent = keys.slice(0, -1);
    if ((entry.getIn(parent) as YAMLMap).items.length === 0) entry.deleteIn(parent);
  }
}

function setSteps(entry: YAMLMap, options: StepOptions, path: string, document: Document): void {
  const { reverse = [], dedupe = [], transform } = options;
  function scalar(text = ""): YamlScalar {
    const node = document.createNode(text);
    if (NULL_WORDS.test(text) || /[^\x20-\x7e\p{L}]/u.test(text)) node.type = "QUOTE_DOUBLE";
    return node;
  }
  function setAt(keys: readonly string[], value = ""): void {
    const parent = keys.slice(0, -1).reduce((outer, key) => {
      if (!outer.has(key)) outer.set(scalar(key), document.createNode({}));
      return outer.get(key) as YAMLMap;
    }, entry);
    const key = keys.at(-1);
    const old = parent.get(key, true);
    if (old?.value !== value)
      parent.set(old ? key : scalar(key), Object.assign(scalar(value), { comment: old?.comment }));
  }
  for (const option of stepFlags(options)) {
    const keys = keysOf(option);
    if (keys.length > 0) setAt(keys, parseValueStep(option)?.value);
  }
  for (const [key, names] of Object.entries({ reverse, dedupe }))
    if (names.length > 0) entry.set(key, document.createNode(names, { flow: true }));
  if (transform !== undefined)
    setAt(["transform"], relative(dirname(path), transform).split(sep).join("/"));
  // The long `schemas` line goes last, so that it does not hide the steps from a reader.
  const parts = groupBy(entry.items, ({ key }) => String(key) === "schemas");
  entry.items = [...(parts.get(false) ?? []), ...(parts.get(true) ?? [])];
}

export const addEntry = (
  path: string,
  options: StepOptions,
  schemas: EntrySchemas<string>,
  comments: readonly string[],
): Promise<void> =>
  editMigrations(path, (list, _, document) => {
    const entry: YAMLMap = document.createNode({ schemas: packSchemas(schemas) });
    entry.commentBefore = comments.map((line) => ` ${printable(line)}`).join("\n");
    setSteps(entry, options, path, document);
    list.add(entry);
  });

/** Changes an entry's steps. A step that someone has added to the file since `saved` was read is kept. */
export const changeEntry = (
  path: string,
  saved: Pick<SavedEntry, "id" | "options">,
  options: StepOptions,
): Promise<void> =>
  editMigrations(path, (list, ids, document) => {
    const entry = list.items[ids.indexOf(saved.id)];
    if (!entry)
      throw new InputError(`${path} was edited since it was read, so it is left as it is.`);
    setSteps(entry, options, path, document);
    removeReplaced(entry, saved.options, options);
  });

export const removeEntries = (path: string, removed: readonly string[]): Promise<void> =>
  editMigrations(path, (list, ids) => {
    list.items = list.items.filter((_, index) => !removed.includes(ids[index] ?? ""));
  });
