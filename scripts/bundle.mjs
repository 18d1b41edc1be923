// Bundles the program into dist/cli. It is CommonJS, which Node starts faster than ES modules.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Large packages that few runs need get files of their own. */
const SET_APART = ["yaml", "re2js"];

/** Leaves each import that matches a pattern to a file beside the bundle. */
const beside = (...imports) => ({
  name: "beside",
  setup(bundler) {
    for (const [filter, path] of imports)
      bundler.onResolve({ filter }, () => ({ path, external: true }));
  },
});

const BUNDLES = [
  {
    entryPoints: { omnigraph: "cli/launcher.ts" },
    // This line tells the program from the engine, which has the same name.
    banner: { js: "// omnigraph-schema-planner" },
  },
  {
    entryPoints: { program: "cli/main.ts" },
    minify: true,
    banner: { js: '(function (require) { "use strict";' },
    footer: { js: "})" },
    plugins: [
      beside(
        [/\/modules\.js$/, "./modules.js"],
        ...SET_APART.map((name) => [new RegExp(`^${name}$`), `./${name}.js`]),
      ),
    ],
  },
  { entryPoints: Object.fromEntries(SET_APART.map((name) => [name, name])) },
  {
    entryPoints: { modules: "cli/modules.ts" },
    plugins: [beside([/\/terminal\.js$/, "./terminal.mjs"])],
  },
  {
    entryPoints: { terminal: "cli/review/terminal.tsx" },
    format: "esm",
    outExtension: { ".js": ".mjs" },
    minify: true,
    define: { "process.env.NODE_ENV": '"production"', "process.env.DEV": '"false"' },
    // Ink imports its developer tools only when DEV is set.
    external: ["./devtools.js"],
    // Bundled CommonJS packages call require for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  },
];

/** The program bundles its dependencies, so their licences must travel with it. */
function licences(inputs) {
  const folders = inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  return [...new Set(folders.filter(Boolean))].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}`;
  });
}

/** V8 compiles a function when it first runs, so the bytecode is saved after a plan. */
async function saveBytecode(options) {
  const contents = `
    import { writeFileSync } from "node:fs";
    import { createRequire } from "node:module";
    import { resolve } from "node:path";
    import { bytecodePath, compileProgram } from "./cli/bytecode.js";
    const program = compileProgram("dist/cli");
    process.on("exit", () => writeFileSync(bytecodePath("dist/cli"), program.script.createCachedData()));
    process.argv.splice(1, Infinity, "omnigraph", ..."schema plan --schema examples/schema.pg --snapshots snapshots".split(" "));
    program.start(createRequire(resolve("dist/cli/omnigraph.js")));`;
  const { outputFiles } = await build({
    ...options,
    stdin: { contents, resolveDir: "." },
    write: false,
  });
  execFileSync(process.execPath, ["-"], { input: outputFiles[0].text });
}

export async function bundleProgram(common) {
  const options = { ...common, format: "cjs", outdir: "dist/cli", metafile: true };
  const results = await Promise.all(BUNDLES.map((bundle) => build({ ...options, ...bundle })));
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
  writeFileSync("dist/cli/LICENSES.txt", licences(inputs).join("\n\n---\n\n"));
  chmodSync("dist/cli/omnigraph.js", 0o755);
  await saveBytecode(options);
}
