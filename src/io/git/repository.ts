// Finds the repository that holds a file's history.
import { relative, sep } from "node:path";
import { InputError, shellWord } from "../../support/index.js";
import { folderAround } from "../files/tree.js";
import { lineOf, tryGit } from "./git.js";

const answerOf = (folder: string, question: string): string =>
  lineOf(tryGit(folder, ["rev-parse", question]).output);

export const hasCommit = (root: string, commit: string): boolean =>
  tryGit(root, ["cat-file", "-e", "--end-of-options", `${commit}^{commit}`]).ok;

export const isAncestor = (root: string, earlier: string, later: string): boolean =>
  tryGit(root, ["merge-base", "--is-ancestor", "--end-of-options", earlier, later]).ok;

export const isShallow = (root: string): boolean =>
  answerOf(root, "--is-shallow-repository") === "true";

/** A submodule that was not updated after a pull still holds the schema from before the change. */
function checkUpdated(outer: string, root: string): void {
  const pinned = answerOf(outer, `:${relative(outer, root).split(sep).join("/")}`);
  if (!/^[\da-f]+$/.test(pinned) || isAncestor(root, pinned, "HEAD")) return;
  const folder = relative(".", root);
  throw new InputError(
    `The submodule ${folder} is not at the commit that is pinned, ${pinned.slice(0, 7)}. Run "git submodule update", or "git add ${shellWord(folder)}" to pin the commit that is checked out.`,
  );
}

/**
 * Returns the top of the working tree. For a file in a submodule that is the outer repository, unless the
 * current folder is inside the submodule.
 */
export function repositoryOf(file: string): string {
  const folder = folderAround(file);
  const top = tryGit(folder, ["rev-parse", "--show-toplevel"]);
  if (!top.ok) throw new InputError(`Cannot read the git history of ${folder}: ${top.complaint}`);
  let root = lineOf(top.output);
  while (relative(root, ".").startsWith("..")) {
    const outer = answerOf(root, "--show-superproject-working-tree");
    if (outer === "") break;
    checkUpdated(outer, root);
    root = outer;
  }
  return root;
}

/** The commit that is checked out, then its parents. A shallow clone knows their ids too. */
export function checkedOut(root: string): string[] {
  const [header = ""] = tryGit(root, ["cat-file", "commit", "HEAD"])
    .output.toString()
    .split("\n\n");
  const parents = Array.from(header.matchAll(/^parent (\w+)$/gm), ([, parent = ""]) => parent);
  return [answerOf(root, "HEAD"), ...parents];
}

/**
 * Git may check out a file with other bytes than it stores, so only git can tell whether the file was
 * modified.
 */
export const isUnmodified = (root: string, path: string): boolean =>
  tryGit(root, ["--literal-pathspecs", "diff", "--quiet", "HEAD", "--", path]).ok;
