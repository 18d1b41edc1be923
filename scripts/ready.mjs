// Installs and builds whatever is missing or stale. It must run before any package is installed.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import {
  buildStamp,
  INSTALL_FLAGS,
  generatedGrammar,
  GRAMMARS,
  installStamp,
  root,
} from "./stamp.mjs";

function run(command, args, options) {
  // Progress goes to standard error, so that the output of the command that follows stays clean.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const install = installStamp();
if (!install.current) {
  console.error("Installing dependencies...");
  run("npm", ["ci", ...INSTALL_FLAGS], { shell: process.platform === "win32" });
  writeFileSync(install.path, install.value);
}
if (!buildStamp().current || !GRAMMARS.map(generatedGrammar).every(existsSync)) {
  console.error("Building...");
  run(process.execPath, ["scripts/build.mjs"]);
}
