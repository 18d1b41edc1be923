// Bundles the library and the program with all that they use, so the package has no dependencies.
import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const PROGRAM_NAMES = ["omnigraph", "omnigraph-plan"];

/** Points an import at another file of the build, which is loaded only when the import is reached. */
const requiredLater = (filter, file) => ({
  name: file,
  setup(bundler) {
    bundler.onResolve({ filter }, () => ({ path: "later", namespace: file }));
    bundler.onResolve({ filter: /./, namespace: file }, () => ({ path: file, external: true }));
    bundler.onLoad({ filter: /./, namespace: file }, () => ({
      contents: `module.exports = require(${JSON.stringify(file)});`,
    }));
  },
});

const importedLater = (filter, path) => ({
  name: path,
  setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true })),
});

/** Bundled CommonJS packages call `require`, which an ES module lacks. */
const AS_MODULE = {
  format: "esm",
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};

const BUNDLES = [
  {
    ...AS_MODULE,
    entryPoints: { index: "src/index.ts" },
    plugins: [requiredLater(/^rregex$/, "./cli/rregex.js")],
  },
  {
    entryPoints: Object.fromEntries(
      PROGRAM_NAMES.map((name) => [`cli/${name}`, "cli/launcher.ts"]),
    ),
    // This line tells the program apart from the engine, which has the same name.
    banner: { js: "// omnigraph-schema-planner" },
    plugins: [requiredLater(/\/main\.js$/, "./program.js")],
  },
  // The program is CommonJS, which Node starts faster. Rarely used code goes in separate files.
  {
    entryPoints: { "cli/program": "cli/main.ts" },
    minify: true,
    sourcemap: true,
    sourcesContent: false,
    plugins: [
      requiredLater(/^yaml$/, "./yaml.js"),
      requiredLater(/^undici$/, "./undici.js"),
      requiredLater(/^rregex$/, "./rregex.js"),
      requiredLater(/\/import-module\.js$/, "./module-loader.js"),
      requiredLater(/\/load-terminal\.js$/, "./terminal-loader.js"),
    ],
  },
  {
    entryPoints: {
      "cli/module-loader": "src/io/files/import-module.ts",
      "cli/terminal-loader": "cli/review/load-terminal.ts",
    },
    plugins: [importedLater(/\/terminal\.js$/, "./terminal.mjs")],
  },
  {
    entryPoints: {
      "cli/yaml": "yaml",
      "cli/undici": "undici",
      "cli/rregex": "./node_modules/rregex/lib/commonjs.cjs",
    },
    minify: true,
  },
  // Ink awaits its layout engine as it loads, so it cannot be CommonJS.
  {
    ...AS_MODULE,
    entryPoints: { "cli/terminal": "cli/review/terminal.tsx" },
    outExtension: { ".js": ".mjs" },
    minify: true,
    sourcemap: true,
    sourcesContent: false,
    define: { "process.env.NODE_ENV": '"production"', "process.env.DEV": '"false"' },
    // Ink imports its developer tools only when DEV is set.
    external: ["./devtools.js"],
  },
];

/** The licences of the bundled packages must travel with them. */
function licences(inputs) {
  const folders = inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
  return [...new Set(folders.filter(Boolean))].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}`;
  });
}

export async function bundleAll(isWhole) {
  const common = { bundle: true, platform: "node", target: "node20", format: "cjs" };
  const results = await Promise.all(
    BUNDLES.filter(({ format }) => isWhole || format !== "esm").map((bundle) =>
      build({ ...common, outdir: "dist", metafile: true, ...bundle }),
    ),
  );
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  copyFileSync("node_modules/rregex/lib/rregex.wasm", "dist/cli/rregex.wasm");
  writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
  writeFileSync("dist/LICENSES.txt", licences(inputs).join("\n\n---\n\n"));
  for (const name of PROGRAM_NAMES) chmodSync(`dist/cli/${name}.js`, 0o755);
}
