// Finds the project file, and the schema that a command is about when nothing names one.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { PROJECT_FILE, readProject, type FileTree, type Project } from "../../io/index.js";
import { listed, UsageError } from "../../support/index.js";
import { CLUSTER_FILE } from "../inputs/schema-files.js";
import type { SchemaOptions } from "../options.js";

export interface FoundProject extends Project {
  readonly file?: string;
}

/** The current folder, then each above it up to the repository's top. */
function foldersUp(): string[] {
  const folders = ["."];
  for (
    let folder = ".";
    !existsSync(join(folder, ".git")) && resolve(folder) !== resolve(folder, "..");
  )
    folders.push((folder = join(folder, "..")));
  return folders;
}

export async function findProject(tree: FileTree): Promise<FoundProject> {
  for (const folder of foldersUp()) {
    const file = join(folder, PROJECT_FILE);
    const source = tree.read(file);
    if (source) return { ...(await readProject(source, file)), file };
  }
  return {};
}

export type Subject = Pick<SchemaOptions, "schema" | "config">;

export const schemasHere = (tree: FileTree): string[] =>
  (tree.list(".") ?? []).filter((name) => /^[^.].*\.pg$/.test(name));

/** Nothing if there is no telling. */
export function defaultSubject({ schema, config }: Project, tree: FileTree): Subject | undefined {
  if ((schema ?? config) !== undefined) return { schema, config };
  if (tree.list(".")?.includes(CLUSTER_FILE)) return { config: "." };
  const names = schemasHere(tree);
  const name = names.length === 1 ? names[0] : names.find((one) => one === "schema.pg");
  return name === undefined ? undefined : { schema: name };
}

export function noSubject(tree: FileTree): UsageError {
  const names = schemasHere(tree);
  return new UsageError(
    `${names.length > 0 ? `This folder has ${listed(names)}` : "This folder has no .pg file or cluster.yaml"}. Name the proposed schema with --schema FILE, or a cluster with --config DIR.`,
  );
}
