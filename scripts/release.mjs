// Usage: npm run release [-- TAG]. Makes a local tag on a commit that adds the built program to
// HEAD. No branch moves, and nothing is pushed.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RELEASE_MARK, root } from "./stamp.mjs";

process.chdir(root);
const tag = process.argv[2] ?? `v${JSON.parse(readFileSync("package.json", "utf8")).version}`;
const git = (args, options) => execFileSync("git", args, { encoding: "utf8", ...options }).trim();

function stop(message) {
  console.error(message);
  process.exit(1);
}

if (git(["status", "--porcelain"]) !== "")
  stop("Commit your changes first: a release is built from HEAD.");
if (git(["tag", "--list", tag]) !== "")
  stop(`The tag ${tag} exists. Raise the version in package.json, or name another.`);
execFileSync(process.execPath, ["scripts/ready.mjs"], { stdio: "inherit" });

const folder = mkdtempSync(join(tmpdir(), "release-"));
try {
  const env = { ...process.env, GIT_INDEX_FILE: join(folder, "index") };
  const mark = git(["hash-object", "-w", "--stdin"], { input: `${tag}\n` });
  git(["read-tree", "HEAD"], { env });
  git(["add", "--force", "dist", ":!*.cache"], { env });
  git(["update-index", "--add", "--cacheinfo", `100644,${mark},${RELEASE_MARK}`], { env });
  const commit = git([
    "commit-tree",
    git(["write-tree"], { env }),
    "-p",
    "HEAD",
    "-m",
    `Release ${tag}`,
  ]);
  git(["tag", tag, commit]);
  console.log(`Made the tag ${tag}. Publish it with: git push origin ${tag}`);
} finally {
  rmSync(folder, { recursive: true });
}
