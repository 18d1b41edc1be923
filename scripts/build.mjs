// Compiles the grammar, then builds the library, its types and the bundled program.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { buildStamp, root } from "./stamp.mjs";

process.chdir(root);
const { resolve } = createRequire(import.meta.url);
const tool = (script, ...args) =>
  execFileSync(process.execPath, [resolve(script), ...args], { stdio: ["ignore", "pipe", 2] });

/** The program bundles its dependencies, so their licences must travel with it. */
function licences(inputs) {
  const folders = inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  return [...new Set(folders.filter(Boolean))].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}`;
  });
}

rmSync("dist", { recursive: true, force: true });
const grammar = tool("nearley/bin/nearleyc.js", "grammar/schema.ne");
writeFileSync("grammar/schema.generated.ts", `// @ts-nocheck\n${grammar}`);

const common = { bundle: true, platform: "node", target: "node20", format: "esm" };
await build({ ...common, entryPoints: ["src/index.ts"], outdir: "dist", packages: "external" });
tool("typescript/bin/tsc", "--project", "tsconfig.types.json");

const { metafile } = await build({
  ...common,
  entryPoints: ["cli/omnigraph.ts"],
  outdir: "dist/cli",
  splitting: true,
  define: { "process.env.NODE_ENV": '"production"', "process.env.DEV": '"false"' },
  // Ink imports its developer tools only when DEV is set.
  external: ["./devtools.js"],
  metafile: true,
  // The first line tells this program from the engine. The second is for bundled CommonJS
  // packages, which call require for Node's own modules.
  banner: {
    js: '// omnigraph-schema-planner\nimport { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
chmodSync("dist/cli/omnigraph.js", 0o755);
writeFileSync("dist/cli/LICENSES.txt", licences(Object.keys(metafile.inputs)).join("\n\n---\n\n"));

const stamp = buildStamp();
writeFileSync(stamp.path, stamp.value);
