// The package as users get it: packed, and installed with no registry.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { baseEnv, workspace } from "./support/program.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const CHECKED = 'node A {\n  code: String\n  @check(code, "(")\n}\n';

const space = workspace({
  "package.json": '{ "private": true, "type": "module" }',
  "old.pg": "node A { size: I32 }",
  "new.pg": "# Wider.\nnode A { size: I64 }",
  "checked.pg": CHECKED,
  "cluster.yaml": "version: 1\ngraphs:\n  main:\n    schema: old.pg\n",
});

function run(program, args) {
  const options = { cwd: space.root, encoding: "utf8", env: baseEnv(space.root) };
  const { status, stdout, stderr } = spawnSync(program, args, options);
  expect([status, stdout + stderr]).toEqual([0, expect.anything()]);
  return stdout;
}

const installed = (name, args) => run(space.path(`node_modules/.bin/${name}`), args.split(" "));

beforeAll(() => {
  const tarball = run("npm", ["pack", "--ignore-scripts", "--silent", ROOT]).trim();
  run("npm", ["install", "--offline", "--no-audit", "--no-fund", `./${tarball}`]);
});

test("it brings no other package", () => {
  const packages = readdirSync(space.path("node_modules")).filter((name) => !name.startsWith("."));
  expect(packages).toEqual(["omnigraph-schema-planner"]);
});

test.each(["omnigraph", "omnigraph-plan"])("as %s, it calls its own commands that", (name) => {
  const { route } = JSON.parse(
    installed(name, "schema plan --accepted old.pg --schema new.pg --json"),
  );
  const programs = Object.fromEntries(
    route.steps.map(({ action, command }) => [action, command?.split(" ")[0]]),
  );
  expect(programs).toMatchObject({ respell: name, convert: name, export: "omnigraph" });
  expect(installed(name, "schema plan --help")).toContain(`\n  ${name} schema plan `);
  expect(installed(name, "schema explain")).toContain(`"${name} schema explain"`);
});

test("the parts that load late are there", () => {
  expect(installed("omnigraph", "schema check checked.pg")).toContain("unclosed group");
  expect(installed("omnigraph", "schema plan --config . --accepted old.pg")).toMatch(/^NO CHANGES/);
});

test("the library runs, and its types stand alone", () => {
  space.write(
    "use.ts",
    `import { checkSchema, planMigration, toJson } from "omnigraph-schema-planner";
     const { verdict } = toJson(planMigration("", "node A {}"));
     console.log(verdict, checkSchema(${JSON.stringify(CHECKED)})[0]?.code);`,
  );
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  run(process.execPath, [tsc, "--strict", "--module", "nodenext", "use.ts"]);
  expect(run(process.execPath, ["use.js"])).toBe("safe invalid-pattern\n");
});
