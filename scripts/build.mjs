// Compiles the grammar, then builds the library, its types and the bundled program.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleAll } from "./bundle.mjs";
import { buildStamp, generatedGrammar, GRAMMARS, root } from "./stamp.mjs";

process.chdir(root);
const { resolve } = createRequire(import.meta.url);
const tool = (script, args, output) =>
  execFileSync(process.execPath, [resolve(script), ...args], { stdio: ["ignore", output, 2] });

rmSync("dist", { recursive: true, force: true });
for (const name of GRAMMARS) {
  const grammar = tool("nearley/bin/nearleyc.js", [`grammar/${name}/${name}.ne`], "pipe");
  writeFileSync(generatedGrammar(name), `// @ts-nocheck\n${grammar}`);
}
// The Action needs neither Ink nor the library, and installs neither React nor TypeScript.
const isWhole = !process.argv.includes("--without-review");
await bundleAll(isWhole);
// Planning the example fills the compile cache with the code that most plans need.
execFileSync(
  process.execPath,
  [
    "dist/cli/omnigraph.js",
    "schema",
    "plan",
    "snapshots/schema/0001.pg",
    "examples/schema.pg",
    "--queries=scripts/warm-up.gq",
  ],
  {
    env: { OMNIGRAPH_PLANNER_WRITE_CACHE: "1" },
    stdio: ["ignore", "ignore", 2],
  },
);
if (isWhole) {
  tool("typescript/bin/tsc", ["--project", "tsconfig.types.json"], 2);
  const stamp = buildStamp();
  writeFileSync(stamp.path, stamp.value);
}
