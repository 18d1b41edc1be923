import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";

/** The nearest folder at or above this one that has a `.git`. */
export function topOfRepository(folder: string): string | undefined {
  const whole = resolve(folder);
  if (existsSync(join(whole, ".git"))) return whole;
  return dirname(whole) === whole ? undefined : topOfRepository(dirname(whole));
}

/** A file's path from the top of its repository, however it was named and whatever the current folder is. */
export function repositoryPath(file: string): string {
  const path = resolve(file);
  return relative(topOfRepository(dirname(path)) ?? ".", path)
    .split(sep)
    .join("/");
}
