// The folder that holds a migration's export, its converted rows and its journal.
import { createHash } from "node:crypto";
import { mkdirSync, renameSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { isRemote, type Release } from "../../engine/index.js";
import {
  isTaken,
  makeFolder,
  readBytes,
  WORKING_TREE,
  writeJournal,
  type Fingerprint,
  type Journal,
} from "../../io/index.js";
import { ROUTE_FILES } from "../../plan/index.js";
import { attempt, InputError, listed, sortedSet, type Source } from "../../support/index.js";
import type { MigrateOptions } from "./options.js";

export const WORK_FILES = {
  ...ROUTE_FILES,
  accepted: "accepted.pg",
  proposed: "proposed.pg",
  final: "final.jsonl",
} as const;

const OWN_FILE =
  /^(journal\.json|(accepted|proposed)\.pg|(old|final)\.jsonl|(new|backfill)\.(jsonl|part-|embed)|stages$)/;

export interface WorkFolder {
  readonly folder: string;
  readonly path: (name: string) => string;
  readonly journal: () => Journal;
  readonly record: (news: Partial<Journal>, ...finishedFiles: string[]) => void;
}

export function openWork(folder: string, first: Journal): WorkFolder {
  let journal = first;
  return {
    folder,
    path: (name) => join(folder, name),
    journal: () => journal,
    record(news, ...paths) {
      const sizes = Object.fromEntries(
        paths.map((path) => [relative(folder, path), statSync(path).size]),
      );
      journal = { ...journal, ...news, files: { ...journal.files, ...sizes } };
      writeJournal(folder, journal);
    },
  };
}

/** Makes the first of `name-1`, `name-2` and so on that is free. */
export function numberedFolder(parent: string, name: string): string {
  makeFolder(parent);
  for (let number = 1; ; number++) {
    const folder = join(parent, `${name}-${number}`);
    if (
      !isTaken(folder) &&
      attempt("write", folder, () => mkdirSync(folder, { recursive: true })) !== undefined
    )
      return folder;
  }
}

/** An earlier migration's export may be the only copy of what it dropped, so it moves aside. */
export function clearWork(folder: string, earlier: Journal | undefined): void {
  const names = (WORKING_TREE.list(folder) ?? []).filter((name) => OWN_FILE.test(name));
  const [first] = names;
  if (first === undefined) return;
  if (!earlier)
    throw new InputError(
      `${join(folder, first)} is in the way, and is no part of a migration. Choose another --work.`,
    );
  const aside = numberedFolder(folder, "earlier");
  // The journal goes last: without it, the rest would pass for someone else's files.
  for (const name of names.sort(
    (a, b) => Number(a === "journal.json") - Number(b === "journal.json"),
  ))
    attempt("write", aside, () => renameSync(join(folder, name), join(aside, name)));
}

const hashOfContent = (content: string | Buffer): string =>
  createHash("sha256").update(content).digest("hex");

export function fingerprintOf(
  graph: string,
  proposed: Source,
  release: Release,
  options: MigrateOptions,
): Fingerprint {
  const { fill, map, reverse, dedupe, transform, to, allowDataLoss = false } = options;
  const settings = [
    ...[fill, map, reverse, dedupe].map((values = []) => sortedSet(values)),
    transform && hashOfContent(readBytes(transform)),
    to && (isRemote(to) ? to : resolve(to)),
    allowDataLoss,
  ];
  return {
    graph,
    schema: hashOfContent(proposed.text),
    options: hashOfContent(JSON.stringify(settings)),
    engine: release.name,
  };
}

const PARTS: Record<keyof Fingerprint, string> = {
  graph: "the graph",
  schema: "the proposed schema",
  options: "the options or the transform",
  engine: "the engine's release",
};

export const changedParts = (earlier: Fingerprint, now: Fingerprint): string[] =>
  (Object.keys(PARTS) as (keyof Fingerprint)[]).flatMap((part) =>
    earlier[part] === now[part] ? [] : PARTS[part],
  );

/** Throws unless an unfinished migration can go on. */
export function checkResumable(folder: string, journal: Journal, now: Fingerprint): void {
  const anew = `To begin anew from the graph as it is, choose another --work.`;
  const state = journal.hasWritten ? "It has begun to write." : "It has written nothing.";
  const changed = changedParts(journal.fingerprint, now);
  if (changed.length > 0)
    throw new InputError(
      `The migration in ${folder} is unfinished, and ${listed(changed)} changed since it began. ${state} To go on, put that back. ${anew}`,
    );
  if (journal.state === "halted")
    throw new InputError(`The migration in ${folder} was stopped. ${journal.reason ?? ""} ${anew}`);
  for (const [name, size] of Object.entries(journal.files))
    if (statSync(join(folder, name), { throwIfNoEntry: false })?.size !== size)
      throw new InputError(
        `The migration cannot go on, since ${join(folder, name)} is gone or was edited. ${state} ${anew}`,
      );
}
