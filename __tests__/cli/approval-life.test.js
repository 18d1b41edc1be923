// An approval serves one change, once.
import { repository } from "../support/git.js";
import { node } from "../support/library.js";

const FULL = node("x: I32", "y: I32");
const LESS = node("y: I32");
const FROM_MAIN = "--schema a.pg --git main";
const entitiesIn = (text) => JSON.parse(text).approvals.map(({ entity }) => entity);

test("one that the base holds is spent: it lifts nothing, warns of nothing, and can be given anew", async () => {
  const { run, commit, git, write, read } = repository({ "a.pg": FULL });
  const gate = () => run(`schema plan ${FROM_MAIN} --fail-on breaking`);
  const approve = () => run(`schema approve A.x ${FROM_MAIN} --reason Unused`);
  write("a.pg", LESS);
  await approve();
  commit({ "a.pg": FULL });
  git("branch -f main");
  expect(await gate()).toMatchObject({ code: 0, stderr: "" });
  write("a.pg", LESS);
  write("a.approvals.json", JSON.stringify(JSON.parse(read("a.approvals.json"))));
  expect((await gate()).code).toBe(3);
  git("checkout -q a.approvals.json");
  await approve();
  expect([(await gate()).code, git("diff --name-only")]).toEqual([0, "a.approvals.json\na.pg"]);
});

test("it stays spent when it moves with its schema", async () => {
  const { run, commit, git, write } = repository({ "a.pg": FULL });
  write("a.pg", LESS);
  await run(`schema approve A.x ${FROM_MAIN} --reason Unused`);
  commit({ "a.pg": FULL });
  git("branch -f main");
  for (const ending of ["pg", "approvals.json"]) git(`mv a.${ending} b.${ending}`);
  commit();
  write("b.pg", LESS);
  expect((await run("schema plan --schema b.pg --git main --fail-on breaking")).code).toBe(3);
});

test("--withdraw needs no plan, and --prune keeps what is still needed", async () => {
  const { run, write, read } = repository({ "a.pg": node("x: I32", "y: I32", "z: I32") });
  write("a.pg", node());
  await run(`schema approve A.x A.y node:A.z ${FROM_MAIN} --reason Unused`);
  expect((await run("schema approve --withdraw A.z A.q --schema a.pg")).code).toBe(1);
  await run("schema approve --withdraw A.z --schema a.pg");
  expect(entitiesIn(read("a.approvals.json"))).toEqual(["node:A.x", "node:A.y"]);
  write("a.pg", LESS);
  expect((await run(`schema approve --prune ${FROM_MAIN}`)).stdout).toMatch(/^Removed .*A\.y/);
  expect(entitiesIn(read("a.approvals.json"))).toEqual(["node:A.x"]);
});

test("accept clears only the approvals whose change is in the schema that it accepts", async () => {
  const deployed = node("y: I32", "z: I32?");
  const { run, write, read } = repository({
    "a.pg": node("x: I32", "y: I32", "z: I32?"),
    "now.pg": deployed,
  });
  await run("schema accept --schema a.pg");
  write("a.pg", node("z: I32"));
  await run("schema approve A.x A.y A.z --schema a.pg --reason Fine");
  await run("schema accept --schema a.pg --accepted now.pg");
  expect(entitiesIn(read("a.approvals.json"))).toEqual(["node:A.y", "node:A.z"]);
  write("a.pg", node("y: I32", "z: I32"));
  await run("schema accept --schema a.pg");
  expect(entitiesIn(read("a.approvals.json"))).toEqual(["node:A.y"]);
});

test.each([
  ['{"format_version":1,"approvals":[],"approvals":[]}', 'the key "approvals" is there twice'],
  ['{"format_version":1,"approvals":[{"id":"a","entity":"e","\\u0069d":"b"}]}', "is there twice"],
  ['{\n<<<<<<< a\n"format_version":1\n=======\n>>>>>>> b\n}', "merge conflict"],
])("a merged file says how to resolve it: %s", async (text, fault) => {
  const { run } = repository({ "a.pg": FULL, "a.approvals.json": text });
  expect(await run(`schema plan ${FROM_MAIN}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`${fault}.*git checkout --ours`),
  });
});

test("a removed graph is approved with its folder gone, and another of the same file is not", async () => {
  const yaml = "version: 1\ngraphs:\n  a: { schema: a.pg }\n";
  const { run, git, write } = repository({
    "cluster.yaml": `${yaml}  b: { schema: old/s.pg }\n  c: { schema: old/s.pg }\n`,
    "a.pg": FULL,
    "old/s.pg": FULL,
  });
  git("rm -rq old");
  write("cluster.yaml", yaml);
  const source = "--config . --git main";
  const gate = () => run(`schema plan ${source} --fail-on breaking`);
  expect((await run(`schema approve A ${source} --graph b --reason Retired`)).code).toBe(0);
  expect((await gate()).stderr.match(/for graph \w|warning/g)).toEqual(["for graph c"]);
  await run(`schema approve A ${source} --graph c --reason Retired`);
  expect(await gate()).toMatchObject({ code: 0, stderr: "" });
});
