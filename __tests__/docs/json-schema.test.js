import Ajv from "ajv/dist/2020.js";
import { readFileSync } from "node:fs";
import { REBUILT, withTwoGraphs } from "../support/cluster.js";
import { standIn, withGraph } from "../support/engine.js";
import { fixture, node, plan } from "../support/library.js";
import { onceBefore } from "../support/migration.js";
import { workspace } from "../support/program.js";

// The published schema allows new fields. Here none may go undescribed.
const schema = JSON.parse(
  readFileSync(new URL("../../docs/output.schema.json", import.meta.url), "utf8"),
  (_, part) => (part?.required ? { ...part, additionalProperties: false } : part),
);
const ajv = new Ajv({ strict: true }).addSchema(schema, "output");

const faultsOf = (document, name) =>
  ajv.validate(name ? `output#/$defs/${name}` : "output", document) ? [] : ajv.errors;

test("the plan of every case fits, and the cases show every kind of step", () => {
  const plans = fixture("changes.jsonl")
    .filter(({ verdict }) => verdict && verdict !== "error")
    .flatMap(({ accepted, proposed }) =>
      ["0.10", "0.17"].map((engine) => plan(accepted, proposed, engine)),
    );
  expect(plans.flatMap((document) => faultsOf(document))).toEqual([]);
  expect(new Set(plans.flatMap(({ steps }) => steps.map(({ kind }) => kind)))).toEqual(
    new Set(schema.$defs.step.oneOf.map(({ properties }) => properties.kind.const)),
  );
});

test("each command's document fits", async () => {
  const { json } = workspace({
    "old.pg": node("name: String?", "note: String?"),
    "new.pg": `# Renamed.\n${node("name: String").replace("A", 'B @rename_from("A")')}`,
    "staged.pg": node("name: String", "size: I32"),
    "bad.pg": "node a {}",
    "queries/q.gq":
      "query a() { match { $a: A } return { $a } } query b() { match { $b: B } return { $b.name } }",
    "rows.jsonl": '{"type":"A","id":"a","data":{"note":"n"}}\n',
    "cluster.yaml": "version: 1\ngraphs:\n  main:\n    schema: new.pg\n",
  });
  const sources = "--accepted old.pg --schema new.pg";
  const rewrite = `rewrite ${sources} --data rows.jsonl --out out.jsonl`;
  const [{ id }] = (await json(`schema plan ${sources}`)).changes;
  for (const [name, args] of [
    ["approve", `approve ${id} ${sources} --reason Fine`],
    ["plan", `plan ${sources} --data rows.jsonl`],
    ["error", "plan --accepted old.pg --schema bad.pg"],
    ["error", "plan --accepted gone.pg --schema new.pg"],
    ["error", rewrite],
    ["rewrite", `${rewrite} --fill B.name=x`],
    ["stage", "stage --accepted old.pg --schema staged.pg --out stages"],
    ["check", "check new.pg"],
    ["rename", `rename B.name title ${sources} --dry-run`],
    ["accept", "accept --schema new.pg"],
    ["cluster", "plan --config ."],
    ["comment", `comment ${sources} --dry-run`],
    ["error", "comment --accepted old.pg --schema bad.pg --dry-run"],
    ["explain", "explain"],
  ]) {
    const document = await json(`schema ${args}`, { env: { GIT_AUTHOR_NAME: "Tester" } });
    expect([args, faultsOf(document, name)]).toEqual([args, []]);
  }
});

test("the documents of a migration that stops and goes on fit", async () => {
  const rows = [{ type: "A", data: {} }];
  const space = withGraph(standIn("0.17"), node(), rows, { "schema.pg": node("n: I32?") });
  const migrate = "migrate --target ./g.omni --fill A.n=1 --yes";
  onceBefore(space, "load*", "exit 1");
  for (const [name, args, field] of [
    ["error", migrate, "remedies"],
    ["plan", "plan --target ./g.omni --schema schema.pg", "unfinished"],
    ["migrate", migrate, "actions"],
  ]) {
    const document = await space.json(`schema ${args}`);
    expect([field in document, faultsOf(document, name)]).toEqual([true, []]);
  }
});

test("the documents of init, status and a rename that is less sure fit", async () => {
  const space = withGraph(standIn("0.17"), node("phone: I32?"), [], {
    "schema.pg": node("cell: I32?"),
  });
  const init = await space.json("schema init --target ./g.omni");
  space.sh("echo '  gone: { target: ./gone.omni }' >> omnigraph-plan.yaml");
  for (const [name, document, field] of [
    ["init", init, "environment"],
    ["status", await space.json("schema status"), "error"],
    ["rename", await space.json("schema rename --suggested"), "unsure"],
  ])
    expect([field in document, faultsOf(document, name)]).toEqual([true, []]);
});

test("the documents of a cluster's migration fit", async () => {
  const space = withTwoGraphs(standIn("0.17"));
  space.propose(REBUILT.files);
  space.sh("engine branch create draft --target ./c --graph shop");
  for (const [name, flags, field] of [
    ["migrate", "--graph shop --rehearse", "types"],
    ["migrateCluster", "--to c-new", "storage"],
  ]) {
    const document = await space.json(`${space.migrate} ${flags}`);
    expect([field in document, faultsOf(document, name)]).toEqual([true, []]);
  }
});
