import { execFileSync } from "node:child_process";
import { baseEnv, workspace } from "./program.js";

/** A workspace that is a real repository, with these files committed on main and a branch checked out. */
export function repository(files) {
  const space = workspace(files);
  const git = (args, cwd = ".") =>
    execFileSync("git", args.split(" "), {
      cwd: space.path(cwd),
      env: baseEnv(space.root),
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  const commit = (changed = {}) => {
    for (const [name, content] of Object.entries(changed)) space.write(name, content);
    git("add -A");
    git("commit -q --allow-empty -m edit");
  };
  git("init -q -b main");
  git("config user.name Reviewer");
  git("config user.email reviewer@example.com");
  commit();
  git("checkout -q -b topic");
  return { ...space, git, commit };
}
