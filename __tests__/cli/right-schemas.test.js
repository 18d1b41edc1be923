// The plan compares the two schemas that the user means, or stops.
import { spawnSync } from "node:child_process";
import { rmSync, symlinkSync } from "node:fs";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { baseEnv, PROGRAM, workspace } from "../support/program.js";
import { serve } from "../support/server.js";

const FULL = node("x: I32", "y: I32");
const LESS = node("y: I32");
const GATE = "--fail-on breaking";
const cluster = (graphs, storage = "") =>
  `version: 1\n${storage && `storage: ${storage}\n`}graphs:\n${Object.entries(graphs)
    .map(([id, file]) => `  ${id}: { schema: ${file} }\n`)
    .join("")}`;
const stopping = (message) => ({ code: 1, stderr: expect.stringMatching(message) });

describe("a submodule", () => {
  function bumped() {
    const inner = repository({ "s.pg": FULL });
    const outer = repository({ README: "" });
    inner.git("checkout -q main");
    outer.git("checkout -q main");
    outer.git(`-c protocol.file.allow=always submodule add -q ${inner.root} lib`);
    outer.commit();
    outer.git("checkout -q -B topic");
    inner.commit({ "s.pg": LESS });
    outer.git("pull -q", "lib");
    outer.commit();
    return outer;
  }

  test("is read at the commit that the outer merge base pins", async () => {
    const { run } = bumped();
    expect((await run(`schema plan --schema lib/s.pg --git main ${GATE}`)).code).toBe(3);
    const inside = await run("schema plan --schema s.pg --git main", { cwd: "lib" });
    expect(inside.stdout).toMatch(/^NO CHANGES/);
  });

  test("that was not updated, or not checked out, stops the run", async () => {
    const { run, git } = bumped();
    const plan = () => run("schema plan --schema lib/s.pg --git main");
    git("checkout -q HEAD~", "lib");
    expect(await plan()).toMatchObject(stopping("not at the commit that is pinned"));
    git("submodule deinit -f lib");
    expect(await plan()).toMatchObject(stopping("git submodule update --init lib"));
  });
});

test("a linked folder that the branch points elsewhere is read where it led", async () => {
  const { path, commit, git, run } = repository({ "v1/a.pg": FULL });
  symlinkSync("v1", path("current"));
  commit();
  git("branch -f main");
  rmSync(path("current"));
  symlinkSync("v2", path("current"));
  commit({ "v2/a.pg": LESS });
  expect((await run(`schema plan --schema current/a.pg --git main ${GATE}`)).code).toBe(3);
});

test("a name that is both a tag and a branch stops the run", async () => {
  const { commit, git, run } = repository({ "a.pg": FULL });
  commit({ "a.pg": LESS });
  git("tag main");
  expect(await run("schema plan --schema a.pg --git main")).toMatchObject(
    stopping("more than one ref"),
  );
});

test.each([
  ["<(true)", 1],
  ["<(echo)", 1],
  ["/dev/stdin", 1],
  ["a.pg", 1],
  ["empty.pg", 0],
  ["/dev/null", 0],
  ["<(cat old.pg)", 3],
])("--accepted %s exits %i", (source, code) => {
  const { root } = workspace({ "a.pg": LESS, "old.pg": FULL, "empty.pg": "" });
  const script = `true | node ${PROGRAM} schema plan --schema a.pg ${GATE} --accepted ${source}`;
  expect(spawnSync("bash", ["-c", script], { cwd: root, env: baseEnv(root) }).status).toBe(code);
});

describe("a ref that has moved on", () => {
  function behind(files, gained) {
    const repo = repository(files);
    repo.git("checkout -q -b production");
    repo.commit(gained);
    repo.git("checkout -q topic");
    return repo;
  }

  test("is named as a merge base, with what a deploy over it would drop", async () => {
    const { json } = behind({ "a.pg": LESS }, { "a.pg": FULL });
    expect(await json("schema plan --schema a.pg --git production")).toMatchObject({
      uri: expect.stringMatching(/^git:\w{7}:a.pg \(merge base with production\)$/),
      diagnostics: [
        { code: "ref-moved-on", message: expect.stringMatching("would also drop A.x.") },
      ],
    });
  });

  test("is no news if its schema means the same", async () => {
    const { json } = behind({ "a.pg": LESS }, { "a.pg": `// Note.\n${LESS}` });
    expect((await json("schema plan --schema a.pg --git production")).diagnostics).toEqual([]);
  });

  test("may have gained the file itself, or a graph", async () => {
    const files = { "a.pg": LESS, "cluster.yaml": cluster({ a: "a.pg" }) };
    const { run, write } = behind(files, {
      "b.pg": FULL,
      "cluster.yaml": cluster({ a: "a.pg", b: "b.pg" }),
    });
    write("b.pg", LESS);
    expect((await run("schema plan --schema b.pg --git production")).stderr).toMatch("drop A.x");
    expect((await run("schema plan --config . --git production")).stderr).toMatch('has gained "b"');
  });
});

test("with no snapshot, the advice records the deployed schema and not the edit", async () => {
  const { run, commit, read } = repository({ "a.pg": FULL, "old.pg": FULL });
  commit({ "a.pg": "node broken" });
  const { stderr } = await run("schema plan --schema a.pg --fail-on any");
  const [, advice] = /"omnigraph (schema accept .*?)" and its source: .*--git or/.exec(stderr);
  const server = await serve(() => [200, { schema_source: FULL }]);
  for (const source of ["--git main", "--accepted old.pg", `--server ${server.url} --graph g`]) {
    expect((await run(`${advice} ${source} --snapshots s${source[2]}`)).code).toBe(0);
    expect(read(`s${source[2]}/a/0001.pg`)).toBe(FULL);
  }
});

test.each([
  [`/*\n<<<<<<< ours\n=======\n>>>>>>> theirs\n*/\n${LESS}`, "holds a merge conflict"],
  [LESS + FULL, "already declared"],
])("a merged snapshot says how to resolve it: %#", async (snapshot, fault) => {
  const { run } = workspace({ "a.pg": LESS, "snapshots/a/0001.pg": snapshot });
  expect(await run("schema plan --schema a.pg")).toMatchObject(
    stopping(`${fault}.*git checkout --ours`),
  );
});

test.each([
  ["rm -rq db", "--schema db/a.pg", "schema file is deleted"],
  ["rm -q db/a.pg", "--config db", "schema file is deleted"],
  ["rm -rq db", "--config db", "removed from cluster.yaml"],
  ["mv db moved", "--config moved", 'storage moves from "db" to "moved"'],
])("after git %s, %s drops everything", async (edit, subject, sentence) => {
  const { git, run } = repository({ "db/a.pg": FULL, "db/cluster.yaml": cluster({ a: "a.pg" }) });
  git(edit);
  expect(await run(`schema plan ${subject} --git main ${GATE}`)).toMatchObject({
    code: 3,
    stdout: expect.stringContaining(sentence),
  });
});

describe.each(["--git main", "--snapshots history"])("a cluster against %s", (source) => {
  test.each([
    [cluster({ a: "a.pg", b: "b.pg" }, "s3://bucket/two"), 3],
    [cluster({ a: "a.pg", b: "b.pg" }), 3],
    [cluster({ a: "a.pg" }, "s3://bucket/one"), 3],
    [cluster({ a: "b.pg", b: "b.pg" }, "s3://bucket/one"), 3],
    [cluster({ a: "a.pg", b: "b.pg" }, "s3://bucket/one/"), 0],
  ])("%j exits %i", async (edited, code) => {
    const yaml = cluster({ a: "a.pg", b: "b.pg" }, "s3://bucket/one");
    const { run, write } = repository({ "a.pg": FULL, "b.pg": LESS, "cluster.yaml": yaml });
    await run("schema accept --config . --snapshots history");
    write("cluster.yaml", edited);
    expect((await run(`schema plan --config . ${source} ${GATE}`)).code).toBe(code);
  });
});

test("against a server, a graph that only it has is removed, or the plan says that it cannot tell", async () => {
  const { run } = workspace({ "a.pg": FULL, "cluster.yaml": cluster({ a: "a.pg" }) });
  const graphs = ["a", "b"].map((id) => ({ graph_id: id, uri: `/data/graphs/${id}.omni` }));
  const plan = async (list) => {
    const { url } = await serve(({ url }) =>
      url === "/graphs" ? list : [200, { schema_source: FULL }],
    );
    return run(`schema plan --config . --server ${url} ${GATE}`);
  };
  expect(await plan([200, { graphs }])).toMatchObject({
    code: 3,
    stderr: expect.stringMatching("graph b"),
  });
  expect(await plan([403])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching("would not show a removed graph"),
  });
});
