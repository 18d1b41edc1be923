import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";

function rootOf(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : rootOf(dirname(folder));
}

/** A file's path from the top of its repository, however it was named and wherever the run is. */
export function repositoryPath(file: string): string {
  const path = resolve(file);
  return relative(rootOf(dirname(path)) ?? ".", path)
    .split(sep)
    .join("/");
}
