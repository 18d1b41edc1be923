import { pathAtBase, readAtBase, revisionName, type Base } from "../../io/index.js";
import type { Accepted } from "./accepted.js";

const refName = ({ ref }: Base): string => (/^[\da-f]{7,}$/.test(ref) ? "" : `${ref}@`);

export function acceptedAt(base: Base, path: string): Accepted {
  return { source: readAtBase(base, path), uri: `git:${refName(base)}${revisionName(base, path)}` };
}

export function firstSchema(base: Base): Accepted {
  const uri = `git:${refName(base)}${base.commit.slice(0, 7)} (none: this is a first schema)`;
  return { source: { name: "/dev/null", text: "" }, uri };
}

export function acceptedFromGit(base: Base, file: string): Accepted {
  const path = pathAtBase(base, file);
  return path === undefined ? firstSchema(base) : acceptedAt(base, path);
}
