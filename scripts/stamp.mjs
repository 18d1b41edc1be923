// Fingerprints that tell whether the installed packages and the build are current.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const filesIn = (path) =>
  statSync(join(root, path)).isDirectory()
    ? readdirSync(join(root, path)).flatMap((name) => filesIn(`${path}/${name}`))
    : [path];

function stamp(file, inputs) {
  const hash = createHash("sha256");
  for (const input of inputs.filter((path) => existsSync(join(root, path))).flatMap(filesIn)) {
    if (!input.includes(".generated.")) hash.update(input).update(readFileSync(join(root, input)));
  }
  const [path, value] = [join(root, file), hash.digest("hex")];
  return { path, value, current: existsSync(path) && readFileSync(path, "utf8") === value };
}

export const installStamp = () => stamp("node_modules/.stamp", ["package-lock.json"]);

export const buildStamp = () =>
  stamp("dist/.stamp", ["grammar", "src", "cli", "scripts", "package.json", "package-lock.json"]);

export const GRAMMARS = ["schema", "query"];
export const generatedGrammar = (name) => join(root, `grammar/${name}/${name}.generated.ts`);

/** Only a release's commit has this file. */
export const RELEASE_MARK = "dist/RELEASE";

export const INSTALL_FLAGS = [
  "--include=dev",
  "--ignore-scripts",
  "--no-audit",
  "--no-fund",
  "--loglevel=error",
];
