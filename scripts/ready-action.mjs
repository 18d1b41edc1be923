// Makes the program that the Action runs. A release already includes it. From source, only the packages
// that go into it are installed, at their locked versions.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { buildStamp, INSTALL_FLAGS, RELEASE_MARK, root } from "./stamp.mjs";

const NEEDED = [
  ...["esbuild", "nearley", "moo", "commander", "deep-diff", "diff", "fastest-levenshtein"],
  ...["get-east-asian-width", "picocolors", "rregex", "undici", "yaml"],
];

function install() {
  const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const folder = mkdtempSync(".install-");
  try {
    const needed = Object.fromEntries(NEEDED.map((name) => [name, devDependencies[name]]));
    writeFileSync(join(folder, "package.json"), JSON.stringify({ devDependencies: needed }));
    copyFileSync("package-lock.json", join(folder, "package-lock.json"));
    execFileSync("npm", ["install", ...INSTALL_FLAGS], {
      cwd: folder,
      stdio: ["ignore", 2, 2],
      shell: process.platform === "win32",
    });
    renameSync(join(folder, "node_modules"), "node_modules");
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

process.chdir(root);
if (!existsSync(RELEASE_MARK) && !buildStamp().current) {
  if (!existsSync("node_modules")) install();
  execFileSync(process.execPath, ["scripts/build.mjs", "--without-review"], {
    stdio: ["ignore", 2, 2],
  });
}
