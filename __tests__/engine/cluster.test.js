// `schema migrate --config`, directly on a cluster's storage.
import { existsSync } from "node:fs";
import {
  BEFORE,
  CRM,
  DECLARED,
  IN_PLACE,
  itemsQuery,
  peopleQuery,
  policyFor,
  REBUILT,
  SHOP,
  withTwoGraphs,
} from "../support/cluster.js";
import { ENGINES } from "../support/engine.js";
import { contentsOf, onceBefore } from "../support/migration.js";

const WIDER_CRM = CRM.replace("age:", "mail: String?  age:");
const WIDER_SHOP = SHOP.replace("note:", "size: I32?  note:");
const THIRD = DECLARED.replace("policies:", "  log:\n    schema: log.pg\npolicies:");
const storageOf = (space) => contentsOf(space, "c/graphs c/__cluster");
const commandsOf = ({ remedies }) => remedies.map(({ command }) => command);

function proposing(engine, files) {
  const space = withTwoGraphs(engine);
  space.propose(files);
  return space;
}

async function saved(engine, change) {
  const space = withTwoGraphs(engine);
  await space.proposeSaved(change);
  return space;
}

/** The graphs shop, eu and us share a schema file. */
function withTwins(engine) {
  const graphs = ["shop", "eu", "us"].map((id) => `  ${id}: { schema: shop.pg }\n`).join("");
  const space = proposing(engine, {
    "c/cluster.yaml": `version: 1\ngraphs:\n${graphs}  crm: { schema: crm.pg }\n`,
    "rows.jsonl": '{"type":"Item","data":{"sku":"a","price":1}}\n',
  });
  space.applyFolder();
  for (const id of ["eu", "us"])
    space.direct(`load --mode overwrite --data rows.jsonl ${space.at(`c/graphs/${id}.omni`)}`);
  return space;
}

async function approveAll(space) {
  const { stderr } = await space.run(space.migrate);
  for (const [command] of stderr.matchAll(/omnigraph schema approve [^]*?<reason>'/g))
    space.sh(`GIT_AUTHOR_NAME=Ada ${command.replace("<reason>", "Unused")}`);
}

/** Gives the command's JSON, once it is sure that the command wrote nothing. */
async function writingNothing(space, flags = "") {
  const before = storageOf(space);
  const document = await space.json(`${space.migrate} ${flags}`.trim());
  expect(storageOf(space)).toBe(before);
  return document;
}

describe.each(ENGINES)("on $name", (engine) => {
  test("two graphs are migrated in place, and the engine then finds nothing to apply", async () => {
    const space = await saved(engine, IN_PLACE);
    space.propose({ "c/base.yaml": policyFor("bo") });
    const files = contentsOf(space, "c/*.* c/queries");
    const { code, stdout } = await space.run(space.migrate);
    expect([code, space.rowsIn(), space.pending(), space.lockOf()]).toEqual([
      0,
      IN_PLACE.rows,
      [],
      null,
    ]);
    expect(stdout).toMatch(/stored query items of shop changes[^]*Migrated/);
    expect(stdout).toMatch("The policy base changes");
    expect(contentsOf(space, "c/*.* c/queries")).toBe(files);
    expect(await writingNothing(space)).toMatchObject({ outcome: "nothing-to-do" });
  });

  test("a rebuild copies every graph to a new root, and leaves the switch to a person", async () => {
    const space = await saved(engine, REBUILT);
    expect((await space.run(space.migrate)).stderr).toMatch(/new storage root[^]*--to c-new$/m);
    const done = await writingNothing(space, "--to c-new");
    expect(done).toMatchObject({ outcome: "migrated", storage: space.path("c-new") });
    expect(done.left.join()).toMatch(
      `Add this line to c/cluster.yaml: storage: ${space.path("c-new")}`,
    );
    expect([space.rowsIn("c-new"), space.read("c/cluster.yaml")]).toEqual([REBUILT.rows, DECLARED]);
    expect(await writingNothing(space, "--to c-new")).toMatchObject({
      outcome: "nothing-to-do",
      storage: done.storage,
    });
    space.useRoot("c-new");
    expect([space.pending("./c-new"), space.lockOf("./c-new")]).toEqual([[], null]);
    expect(await space.json(`${space.migrate} --to c-new`)).toMatchObject({
      outcome: "nothing-to-do",
    });
    expect((await space.json(`${space.migrate} --target ./c`)).error).toMatch("give the same root");
  });

  test.each([
    ["in place", IN_PLACE],
    ["that needs a rebuild", REBUILT],
  ])(
    "a rehearsal %s only reads the cluster, and its last command does the real run",
    async (_, change) => {
      const space = await saved(engine, change);
      const { outcome, left } = await writingNothing(space, "--rehearse");
      expect(outcome).toBe("rehearsed");
      space.sh(left.at(-1).replace(/^.*?: /, ""));
      expect(space.rowsIn(change === REBUILT ? "c-new" : "c")).toEqual(change.rows);
    },
  );
});

// The rest does not depend on the release.
describe.each(ENGINES.slice(0, 1))("on $name", (engine) => {
  test.each([
    ["a data step", IN_PLACE, "c"],
    ["a rebuild", REBUILT, "c-new"],
  ])("beside a graph with %s, no route has an apply of its own", async (_, change, root) => {
    const space = await saved(engine, change);
    space.propose({ "c/crm.pg": WIDER_CRM, "c/crm.gq": peopleQuery("age") });
    const { graphs } = await space.json("schema plan --target ./c --as ada");
    const [own, other] = [graphs.crm, graphs.shop].map(({ route }) =>
      route.steps.map(({ command }) => command),
    );
    expect([own, other]).toEqual([[expect.stringMatching("schema migrate --config c ")], own]);
    space.sh(`${own[0]} --yes`);
    expect(space.rowsIn(root)).toEqual({ shop: change.rows.shop, crm: BEFORE.crm });
  });

  test("neither a failed gate nor a plan of one graph of a shared file prints an apply", async () => {
    const space = withTwins(engine);
    space.propose({ "c/crm.pg": WIDER_CRM, "c/shop.pg": SHOP.replace("  note: String?", "") });
    for (const command of [space.migrate, "schema plan --target ./c --graph eu"]) {
      const { stdout } = await space.run(`${command} --json`);
      expect(stdout).toMatch("schema migrate --config c");
      expect(stdout).not.toMatch("omnigraph cluster apply");
    }
  });

  test("graphs that need only an apply keep their routes, and the route of one leaves the other alone", async () => {
    const space = proposing(engine, { "c/crm.pg": WIDER_CRM, "c/shop.pg": WIDER_SHOP });
    const routeOf = async (flags) =>
      (await space.json(`schema plan --target ./c --as ada${flags}`)).graphs.crm.route;
    const [whole, picked] = [await routeOf(""), await routeOf(" --graph crm")];
    expect(whole.steps.map(({ action }) => action)).toContain("apply");
    space.sh(`${picked.steps.map(({ command }) => command).join(" && ")} --yes`);
    expect(space.pending().sort()).toEqual(["graph.shop", "schema.shop"]);
  });

  test("while one graph's migration is unfinished, no other graph gets a route", async () => {
    const space = await saved(engine, IN_PLACE);
    space.propose({ "c/crm.pg": CRM, "c/crm.gq": peopleQuery("age") });
    onceBefore(space, "load*", "exit 1");
    await space.run(space.migrate);
    space.propose({ "c/crm.pg": WIDER_CRM });
    expect((await space.json("schema plan --target ./c")).graphs.crm.route).toMatchObject({
      summary: expect.stringMatching("The migration of shop is unfinished"),
      steps: [],
    });
  });

  test("while one graph of a schema file is behind, its schema is recorded and its approvals stay", async () => {
    const space = withTwins(engine);
    space.propose({ "c/shop.pg": SHOP.replace("  note: String?", "") });
    await approveAll(space);
    await space.run(`${space.migrate} --graph eu`);
    await space.run(`${space.migrate} --graph us`);
    const { stderr } = await space.run("schema plan --target ./c --graph eu");
    expect(stderr).not.toMatch("approval");
    const pruning = await space.run("schema approve --prune --target ./c --graph eu");
    expect(pruning.stderr).toMatch("may still need its approvals");
    await space.run("schema accept --target ./c");
    expect((await space.json("schema plan")).graphs.shop.verdict).toBe("breaking");
  });

  test("the gate of one graph stops them all", async () => {
    const space = proposing(engine, {
      "c/shop.pg": WIDER_SHOP,
      "c/crm.pg": CRM.replace("age: I32?", ""),
      "c/crm.gq": peopleQuery("name"),
    });
    expect(await writingNothing(space)).toMatchObject({
      gate: { passed: false },
      graphs: { shop: { verdict: "safe" }, crm: { verdict: "breaking" } },
    });
    const { code } = await space.run(space.migrate);
    await approveAll(space);
    expect([code, (await space.run(space.migrate)).code]).toEqual([3, 0]);
  });

  test("a row of the last graph that does not fit stops the first graph too", async () => {
    const space = proposing(engine, {
      "c/shop.pg": WIDER_SHOP,
      "c/crm.pg": CRM.replace("age:", "mail: String  age:"),
    });
    expect((await writingNothing(space, "--to c-new")).error).toMatch(
      "c/graphs/crm.omni was not written",
    );
    expect(existsSync(space.path("c-new"))).toBe(false);
  });

  test("a flag serves the one graph that changes, and is refused if two do", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP, "c/crm.pg": WIDER_CRM });
    const command = `${space.migrate} --fill Item.size=1`;
    expect(await space.run(command)).toMatchObject({ code: 64 });
    space.propose({ "c/crm.pg": CRM });
    await space.run(command);
    expect(space.rowsIn()).toEqual({
      crm: BEFORE.crm,
      shop: Array(2).fill(expect.stringMatching('"size":1')),
    });
  });

  test("--graph leaves the schema of another graph as it is, and makes no new graph", async () => {
    const space = proposing(engine, {
      "c/shop.pg": WIDER_SHOP,
      "c/crm.pg": WIDER_CRM,
      "c/log.pg": CRM,
      "c/cluster.yaml": THIRD,
    });
    expect(await space.json(`${space.migrate} --graph shop`)).toMatchObject({
      outcome: "migrated",
      plan: { verdict: "safe" },
    });
    expect(space.pending().sort()).toEqual(["graph.crm", "graph.log", "schema.crm", "schema.log"]);
    expect(await space.json(space.migrate)).toMatchObject({
      graphs: { log: { outcome: "migrated" } },
    });
    expect(space.pending()).toEqual([]);
  });

  test.each([
    ["a query", { "c/crm.gq": peopleQuery("name") }, "stored query people of crm"],
    ["a shared policy", { "c/base.yaml": policyFor("bo") }, "policy base changes"],
    [
      "the policy",
      { "c/base.yaml": policyFor("bo"), "c/cluster.yaml": DECLARED.replace(", crm", "") },
      "policy base changes",
    ],
    [
      "a setting, beside a comment,",
      {
        "c/crm.pg": `// People.\n${CRM}`,
        "c/cluster.yaml": DECLARED.replace(
          "[crm.gq]",
          '[crm.gq]\n    external_blobs: { allow: [{ base: "s3://b/x/", scope: server_safe }] }',
        ),
      },
      "settings of the graph crm",
    ],
  ])("--graph stops if %s of another graph has changed", async (_, files, cause) => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP, ...files });
    const refusal = await writingNothing(space, "--graph shop");
    expect(refusal.error).toMatch(cause);
    space.sh(commandsOf(refusal)[0]);
    expect(space.pending()).toEqual([]);
  });

  test("one graph can be rehearsed and saved while the others have changes of their own", async () => {
    const space = proposing(engine, IN_PLACE.files);
    const { left } = await writingNothing(
      space,
      "--graph shop --transform t.mjs --rehearse --save",
    );
    space.sh(left.at(-1).replace(/^.*?: /, ""));
    expect(space.rowsIn()).toEqual(IN_PLACE.rows);
  });

  test("the flags of an unfinished migration stay with its graph when another file changes", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP });
    const command = `${space.migrate} --fill Item.size=1`;
    onceBefore(space, "load*", "exit 1");
    await space.run(command);
    space.propose({ "c/crm.pg": WIDER_CRM });
    expect([(await space.run(command)).code, space.pending()]).toEqual([0, []]);
  });

  test.each([
    ["t.mjs", "let n = 0; const next = () => ++n; export default"],
    ["t.mjs", 'import { next } from "./count.mjs"; export default'],
    ["t.cjs", 'const { next } = require("./count.cjs"); module.exports ='],
  ])("each graph gets a transform that remembers nothing: %s %s", async (file, head) => {
    const space = withTwins(engine);
    space.propose({
      "c/shop.pg": WIDER_SHOP,
      "count.mjs": "let n = 0; export const next = () => ++n;",
      "count.cjs": "let n = 0; exports.next = () => ++n;",
      [file]: `${head} (row) => ({ ...row, data: { ...row.data, size: next() } });`,
    });
    await space.run(`${space.migrate} --transform ${file}`);
    expect(["eu", "us"].flatMap((id) => space.rowsOf(`c/graphs/${id}.omni`))).toEqual(
      Array(2).fill('Item a {"price":1,"size":1,"sku":"a"}'),
    );
  });

  test.each([false, true])(
    "the command after --abandon leaves the data steps out for that graph alone (saved: %s)",
    async (isSaved) => {
      const space = withTwins(engine);
      space.propose({
        "c/shop.pg": SHOP.replace("price", "cents"),
        "t.mjs":
          "export default (row, old) => ({ ...row, data: { ...row.data, cents: old.data.price * 100 } });",
      });
      const { migrate } = space;
      await approveAll(space);
      if (isSaved) await space.run(`${migrate} --transform t.mjs --rehearse --save`);
      const command = isSaved ? migrate : `${migrate} --transform t.mjs`;
      onceBefore(space, "load*", "kill -TERM $PPID; sleep 0.2");
      await space.run(command);
      const { left } = await space.json(`${command} --abandon`);
      const next = left.at(-1).replace(/^.*?: /, "");
      expect(space.succeeds(next.replace("--graph shop", ""))).toBe(false);
      space.sh(next);
      await space.run(command);
      expect(["shop", "us"].map((id) => space.rowsOf(`c/graphs/${id}.omni`)[0])).toEqual([
        'Item a {"cents":300,"note":"n","sku":"a"}',
        'Item a {"cents":100,"sku":"a"}',
      ]);
    },
  );

  test.each([
    ["has lost its mark", 2, "kill -9 $PPID"],
    ["is proved", 3, "exit 1"],
  ])("a run that stops when one graph of a file %s needs its own flags", async (_, apply, stop) => {
    const space = withTwins(engine);
    space.propose({
      "c/shop.pg": WIDER_SHOP,
      "t.mjs": "export default (row) => ({ ...row, data: { ...row.data, size: 7 } });",
    });
    const command = `${space.migrate} --transform t.mjs`;
    const applies = `'${space.path("applies")}'`;
    space.write(
      "before-engine",
      `case "$*" in "cluster apply"*) echo >> ${applies}; if [ $(wc -l < ${applies}) -eq ${apply} ]; then ${stop}; fi;; esac`,
    );
    await space.run(command);
    expect((await space.json(space.migrate)).error).toMatch("had different data steps from");
    await space.run(command);
    expect(space.rowsOf("c/graphs/us.omni")).toEqual(['Item a {"price":1,"size":7,"sku":"a"}']);
  });

  test("a graph that was restored from a backup is migrated again", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP });
    space.sh("cp -a c/graphs/shop.omni backup");
    await space.run(space.migrate);
    space.sh("rm -r c/graphs/shop.omni; mv backup c/graphs/shop.omni");
    expect(await space.json(space.migrate)).toMatchObject({ outcome: "migrated" });
    expect(space.sh(`engine schema show ${space.at("c/graphs/shop.omni")}`)).toMatch("size");
  });

  test("a change of only queries and comments is shown and applied", async () => {
    const space = proposing(engine, {
      "c/crm.pg": `// People.\n${CRM}`,
      "c/queries/items.gq": itemsQuery("note").replace("items", "notes"),
    });
    expect(await writingNothing(space, "--fail-on any")).toMatchObject({ gate: { passed: false } });
    const { resources } = await space.json(space.migrate);
    expect(resources.map(({ name, operation }) => `${operation} ${name}`).sort()).toEqual([
      "create notes",
      "delete items",
      "update crm",
    ]);
    expect(await space.json(space.migrate)).toMatchObject({ outcome: "nothing-to-do" });
  });

  test("a stored query that the proposed schema breaks stops the run, and is not dropped", async () => {
    const space = proposing(engine, { "c/crm.pg": IN_PLACE.files["c/crm.pg"] });
    expect((await writingNothing(space, "--rehearse")).error).toMatch("people (c/crm.gq:1)");
    space.sh(commandsOf(await writingNothing(space))[0]);
    expect([(await space.run(space.migrate)).code, space.pending()]).toEqual([0, []]);
  });

  test("a graph is never removed, and the printed commands do that", async () => {
    const space = proposing(engine, {
      "c/cluster.yaml": DECLARED.replace(/ {2}crm:\n.*\n.*\n/, "").replace(", crm", ""),
    });
    expect((await space.json("schema plan --target ./c")).graphs.crm.verdict).toBe("breaking");
    for (const flags of ["--graph shop", "--to c-new"])
      expect((await writingNothing(space, flags)).error).toMatch("does not declare the graph crm");
    for (const command of commandsOf(await writingNothing(space)).filter(Boolean))
      space.sh(command);
    expect([existsSync(space.path("c/graphs/crm.omni")), space.read("crm.jsonl")]).toEqual([
      false,
      expect.stringMatching("ada"),
    ]);
  });

  test("no printed command reaches the folder's own cluster when another root is named", async () => {
    const space = withTwoGraphs(engine);
    await space.run(`${space.migrate} --to staging`);
    space.propose({ "c/shop.pg": WIDER_SHOP });
    const { steps, notes } = (await space.json("schema plan --target ./staging")).graphs.shop.route;
    expect(notes.join()).toMatch("migrate --config c --target ./staging");
    space.propose({
      "c/shop.pg": SHOP,
      "c/cluster.yaml": DECLARED.replace(/ {2}crm:\n.*\n.*\n/, "").replace(", crm", ""),
    });
    const refusal = await space.json(`${space.migrate} --target ./staging`);
    expect(refusal.error).toMatch("replace CLUSTER_COPY with");
    const before = storageOf(space);
    const printed = [...steps.map(({ command }) => command), ...commandsOf(refusal)];
    for (const command of printed.filter(Boolean)) space.succeeds(command);
    expect(storageOf(space)).toBe(before);
  });

  test("environments that share cluster.yaml are rebuilt one after another", async () => {
    const space = withTwoGraphs(engine);
    await space.run(`${space.migrate} --to staging`);
    space.write(
      "omnigraph-plan.yaml",
      "config: c\nenvironments:\n  staging: { target: ./staging }\n  main: { target: ./c }\n",
    );
    const { left } = await space.json(`${space.migrate} --env staging --to staging-2`);
    expect(left.join()).toMatch("so that staging names the new root");
    expect(left.join()).not.toMatch("storage:");
  });

  test("the removal of the last policy is a warning", async () => {
    const space = proposing(engine, { "c/cluster.yaml": DECLARED.replace(/policies:[^]*/, "") });
    for (const command of ["schema plan --target ./c", space.migrate])
      expect((await space.run(command)).stderr.replace(/\s+/g, " ")).toMatch(
        "last policy is removed",
      );
    expect((await space.run("schema plan --target ./c")).stderr).not.toMatch("policy");
  });

  test("an apply that exits 0 and has not converged is a failure", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP });
    const answer = {
      ok: true,
      converged: false,
      diagnostics: [{ severity: "warning", message: "blocked" }],
    };
    onceBefore(space, '"cluster apply"*', `echo '${JSON.stringify(answer)}'; exit 0`);
    expect((await space.json(space.migrate)).error).toMatch(
      "although it exited 0. It said: blocked",
    );
    expect([(await space.run(space.migrate)).code, space.pending()]).toEqual([0, []]);
  });

  test("a graph that someone adds meanwhile is not removed by a later stage", async () => {
    const space = await saved(engine, IN_PLACE);
    space.sh("mkdir other; cp -r c/*.* other; rm other/cluster.yaml");
    space.propose({
      "other/shop.pg": SHOP,
      "other/crm.pg": CRM,
      "other/log.pg": CRM,
      "other/cluster.yaml": `${THIRD.replace(/ {4}queries.*\n/g, "")}storage: ${space.path("c")}\n`,
    });
    onceBefore(space, "export*", "other-writer cluster apply --config other > /dev/null");
    expect((await space.json(space.migrate)).error).toMatch(
      "added, removed or changed the graph log",
    );
    expect(space.rowsIn()).toEqual(BEFORE);
  });

  test.each([
    ["the policy base", "base.yaml", policyFor("bo")],
    [
      "the stored query extra of crm",
      "crm.gq",
      peopleQuery("age") + peopleQuery("age").replace("people", "extra"),
    ],
  ])("a later stage does not undo what someone does to %s", async (subject, file, text) => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP });
    space.sh("mkdir other; cp -r c/*.* c/queries other");
    space.propose({
      "other/shop.pg": SHOP,
      [`other/${file}`]: text,
      "other/cluster.yaml": `${DECLARED}storage: ${space.path("c")}\n`,
    });
    onceBefore(space, "export*", "other-writer cluster apply --config other > /dev/null");
    const { error } = await space.json(`${space.migrate} --graph shop --fill Item.size=1`);
    expect([error, space.rowsIn()]).toEqual([expect.stringMatching(subject), BEFORE]);
  });

  test("--abandon removes a query or changes a policy only with --force", async () => {
    const space = await saved(engine, IN_PLACE);
    onceBefore(space, "load*", "exit 1");
    await space.run(space.migrate);
    space.propose({ "c/base.yaml": policyFor("bo") });
    const refusal = await writingNothing(space, "--abandon");
    expect(refusal.error).toMatch("The policy base changes.");
    expect(space.sh(commandsOf(refusal)[0])).toMatch('"abandoned"');
  });

  test("--abandon removes a mark that the cluster has no record of", async () => {
    const space = proposing(engine, {
      "c/shop.pg": SHOP.replace("  note: String?", ""),
      "t.mjs": "export default (row) => ({ ...row, data: { ...row.data, price: 0 } });",
    });
    const schema = () => space.sh(`engine schema show ${space.at("c/graphs/shop.omni")}`);
    const before = schema();
    await approveAll(space);
    space.sh("cp -a c/__cluster state");
    onceBefore(space, "load*", "exit 1");
    await space.run(`${space.migrate} --transform t.mjs`);
    expect(schema()).not.toBe(before);
    space.sh("rm -r c/__cluster; mv state c/__cluster");
    await space.run(`${space.migrate} --abandon`);
    expect(schema()).toBe(before);
  });

  test("--abandon removes the mark through the cluster, and names the queries that are lost", async () => {
    const space = await saved(engine, IN_PLACE);
    onceBefore(space, "load*", "exit 1");
    expect((await space.json(space.migrate)).error).toMatch(
      'do not run the engine\'s "cluster apply"',
    );
    expect((await space.json("schema plan --target ./c")).graphs.shop).toHaveProperty("unfinished");
    const { outcome, left } = await space.json(`${space.migrate} --abandon`);
    expect([outcome, space.rowsIn(), left.join()]).toEqual([
      "abandoned",
      BEFORE,
      expect.stringMatching("does not serve them: people"),
    ]);
    expect((await space.json("schema plan --target ./c")).graphs.shop).not.toHaveProperty(
      "unfinished",
    );
  });

  test("after --abandon, the printed command converts the export with the graph's saved steps", async () => {
    const space = await saved(engine, IN_PLACE);
    onceBefore(space, "load*", "exit 1");
    await space.run(space.migrate);
    const { left } = await space.json(`${space.migrate} --abandon`);
    space.sh(left.at(-1).replace(/^.*?: /, ""));
    expect(space.sh("cat shop-*-migration/*/recovered.jsonl")).toMatch('"cents":300');
  });

  test("a rebuild takes an empty folder, and no other that it has not made", async () => {
    const space = withTwoGraphs(engine);
    space.sh("mkdir empty; cp -r c copy");
    const copy = contentsOf(space, "copy");
    space.sh(commandsOf(await writingNothing(space, "--to copy"))[0]);
    expect([contentsOf(space, "copy"), space.rowsIn("copy-new")]).toEqual([copy, BEFORE]);
    expect(await writingNothing(space, "--to empty")).toMatchObject({ outcome: "migrated" });
  });

  test("a rebuild that wrote nothing has no claim to its root", async () => {
    const space = proposing(engine, { "c/crm.pg": CRM.replace("age:", "mail: String  age:") });
    await space.run(`${space.migrate} --to c-new`);
    space.write("c-new/notes.txt", "");
    const { error } = await space.json(`${space.migrate} --to c-new --fill Person.mail=x`);
    expect(error).toMatch("c-new is not empty");
  });

  test("the root of an unfinished rebuild is refused after a switch, wherever the journals are", async () => {
    const space = await saved(engine, REBUILT);
    space.sh(`engine branch create draft ${space.at("c/graphs/shop.omni")}`);
    onceBefore(space, "load*crm*", "exit 1");
    await space.run(`${space.migrate} --to c-new --work kept`);
    space.useRoot("c-new");
    for (const flags of ["", " --to c-new"])
      expect((await space.json(space.migrate + flags)).error).toMatch(
        "rebuild that did not finish",
      );
    const planned = await space.json("schema plan --target ./c-new");
    expect(Object.values(planned.graphs).flatMap(({ route }) => route.steps)).toEqual([]);
    const entries = space.read("c/shop.migrations.yaml");
    const { code, stderr } = await space.run("schema accept --target ./c-new");
    expect([code, stderr, space.read("c/shop.migrations.yaml")]).toEqual([
      1,
      expect.stringMatching(/A rebuild into \S+ did not finish/),
      entries,
    ]);
    const { graphs, left } = await space.json(
      `${space.migrate} --target ./c --to c-new --work kept`,
    );
    expect([graphs.shop.branch_exports.length, left.join()]).toEqual([
      1,
      expect.stringMatching('"draft" in'),
    ]);
    expect([space.rowsIn("c-new"), space.pending("./c-new")]).toEqual([REBUILT.rows, []]);
    expect(await space.run("schema accept --target ./c-new")).toMatchObject({ code: 0 });
  });

  test("a root that is named by a bare word gets advice to write it as a path", async () => {
    const space = withTwoGraphs(engine);
    for (const command of ["schema plan", space.migrate])
      expect((await space.run(`${command} --target c`)).stderr).toMatch(/rite\s+\.\/c\./);
  });

  test("a rebuild that cannot go on in its root can start again in another", async () => {
    const space = await saved(engine, REBUILT);
    onceBefore(space, '"cluster apply"*', "exit 1");
    space.sh(commandsOf(await space.json(`${space.migrate} --to r`))[1]);
    expect(space.rowsIn("r-new")).toEqual(REBUILT.rows);
  });

  test("a finished rebuild is not written to again", async () => {
    const space = proposing(engine, { "c/base.yaml": policyFor("bo") });
    await space.run(`${space.migrate} --to c-new`);
    const root = contentsOf(space, "c-new");
    space.propose({ "c/base.yaml": policyFor("ada") });
    const { stderr } = await space.run(`${space.migrate} --to c-new`);
    expect([stderr, contentsOf(space, "c-new")]).toEqual([
      expect.stringMatching("differs from your files"),
      root,
    ]);
  });

  test("a rebuild with --graph says which graphs it has only copied", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP, "c/crm.pg": WIDER_CRM });
    const { stdout } = await space.run(`${space.migrate} --graph shop --to c-new`);
    expect(stdout).toMatch(
      /Copied. c-new.graphs.crm.omni has its old schema[^]*crm still have to be migrated/,
    );
  });

  test("a root that is half migrated is not called the way back", async () => {
    const space = await saved(engine, IN_PLACE);
    onceBefore(space, "optimize*", "exit 1");
    await space.run(space.migrate);
    const { left } = await space.json(`${space.migrate} --to c-new`);
    expect([left.join(), space.rowsIn("c-new")]).toEqual([
      expect.stringMatching("cannot go back"),
      IN_PLACE.rows,
    ]);
  });

  test("a write to a graph that is copied already stops the switch", async () => {
    const space = withTwoGraphs(engine);
    const write = `other-writer load --mode merge --data rows.jsonl ${space.at("c/graphs/shop.omni")}`;
    space.write("rows.jsonl", '{"type":"Item","data":{"sku":"late"}}\n');
    onceBefore(space, "optimize*crm*", `${write} > /dev/null`);
    expect((await space.json(`${space.migrate} --to c-new`)).error).toMatch(
      "Someone else wrote to c/graphs/shop.omni",
    );
  });

  test("a rebuild keeps an export of each branch, and a change in place refuses them", async () => {
    const space = proposing(engine, { "c/shop.pg": WIDER_SHOP, "c/crm.pg": WIDER_CRM });
    space.sh(`engine branch create draft ${space.at("c/graphs/crm.omni")}`);
    expect((await writingNothing(space)).error).toMatch('delete "draft" from c/graphs/crm.omni');
    const { stdout, stderr } = await space.run(`${space.migrate} --to c-new --json`);
    const [{ branch, file }] = JSON.parse(stdout).graphs.crm.branch_exports;
    expect([branch, space.read(file)]).toEqual(["draft", expect.stringMatching("ada")]);
    expect(stderr.replace(/\s+/g, " ")).toMatch(/Open branches: "draft".*undo later writes/);

    space.sh(`echo stale > ${file}; engine branch create late ${space.at("c/graphs/shop.omni")}`);
    const { graphs } = await space.json(`${space.migrate} --to c-new`);
    expect([graphs.shop.branch_exports, space.read(file)]).toMatchObject([
      [{ branch: "late" }],
      expect.stringMatching("ada"),
    ]);
  });

  test("an empty root is not taken for a cluster whose graphs are all new", async () => {
    const space = withTwoGraphs(engine);
    space.useRoot("c-new");
    expect((await space.json(space.migrate)).error).toMatch("holds no cluster's state");
    expect(await space.json(`${space.migrate} --target ./c --to c-new`)).toMatchObject({
      outcome: "migrated",
    });
    expect(space.rowsIn("c-new")).toEqual(BEFORE);
  });
});
