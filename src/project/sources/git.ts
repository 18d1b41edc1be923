import { commitTree, revisionName, type Base } from "../../io/index.js";
import { InputError } from "../../support/index.js";
import type { Accepted } from "./accepted.js";

const isId = (ref: string): boolean => /^[\da-f]{7,}$/.test(ref);

/** The ref stands for the commit only while it has not moved on. */
function labelOfBase({ ref, tip, commit }: Base, what: string): string {
  if (tip === commit) return `git:${isId(ref) ? "" : `${ref}@`}${what}`;
  return `git:${what} (merge base with ${isId(ref) ? ref.slice(0, 7) : ref})`;
}

/** `path` is nothing for a file that is new on the branch. */
export function acceptedAtBase(base: Base, path: string | undefined): Accepted {
  if (path === undefined) {
    const uri = `${labelOfBase(base, base.commit.slice(0, 7))} (none: this is a first schema)`;
    return { source: { name: "/dev/null", text: "" }, uri };
  }
  const source = commitTree(base).read(path);
  if (!source)
    throw new InputError(
      `Cannot read ${revisionName(base, path)}: that commit has no such file. Pass the accepted schema with --accepted.`,
    );
  return { source, uri: labelOfBase(base, source.name) };
}
