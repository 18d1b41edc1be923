// What only the releases after 0.10 do: their targets, their failures and their limits. No real one can be run.
import { existsSync } from "node:fs";
import { standIn, withGraph } from "../support/engine.js";
import { commitsOf, onceBefore } from "../support/migration.js";
import { follow, targetNamed, withTarget } from "../support/targets.js";

const STAND_INS = Object.fromEntries(
  ["0.12", "0.13", "0.14", "0.15", "0.17", "0.18"].map((name) => [name, standIn(name)]),
);

const ACCEPTED = "node A { k: String @key  t: String? }\nnode B { n: I32 }";
const ADDED = ACCEPTED.replace("t:", "n: I32?  t:");
const REQUIRED = ACCEPTED.replace("t:", "n: I32  t:");
const RETYPED = ACCEPTED.replace("n: I32", "n: I64");
const ROWS = [
  { type: "A", data: { k: "a", t: "text" } },
  { type: "A", data: { k: "b", t: " \n" } },
  { type: "B", data: { n: 1 } },
];

function proposing(release, name, proposed = ADDED, rows = ROWS) {
  const engine = STAND_INS[release];
  const space = withTarget(engine, targetNamed(engine, name), ACCEPTED, rows);
  space.write(space.schema, proposed);
  const plan = async (flags = "") => {
    const document = await space.json(`schema plan ${space.sources}${flags}`);
    return document.graphs?.g ?? document;
  };
  return { ...space, plan, migrate: `schema migrate ${space.sources} --yes` };
}

const failsWith = (code, text) => ({ code, stderr: expect.stringMatching(text) });
const commandsOf = (steps) => steps.flatMap(({ command }) => command ?? []);
const always = ({ write }, pattern, script) =>
  write("before-engine", `case "$*" in ${pattern}) ${script};; esac`);

/** A script that fails as the engine does from 0.14. */
function failing(exit, error, effects, code) {
  const answer = JSON.stringify({ error, code, disposition: { effects } });
  return `echo 'target g (inline): direct graph /g' >&2; echo '${answer}'; exit ${exit}`;
}
const BUSY = failing(75, "too many requests", "none");

describe("a failure", () => {
  test("is shown by its reason, with or without --json", async () => {
    const space = proposing("0.17", "a path");
    const plan = () => space.run("schema plan --target ./gone.omni");
    expect(await plan()).toMatchObject(failsWith(1, /There is no graph at .\/gone.omni/));
    space.sh("mkdir gone.omni");
    expect(await plan()).toMatchObject(failsWith(1, /It said: storage: Dataset .* was not found/));
    onceBefore(
      space,
      "export*",
      "echo 'target g (inline): direct graph /g' >&2; echo 'disk full' >&2; exit 1",
    );
    expect((await space.json(space.migrate)).error).toMatch(
      "It said: disk full. No graph was written to.",
    );
  });

  test.each(['"schema show"*', "export*", "load*", '"schema apply"*'])(
    "of %s is retried if the engine is busy",
    async (command) => {
      const space = proposing("0.17", "a path");
      onceBefore(space, command, BUSY);
      expect(await space.json(`${space.migrate} --fill A.n=1`)).toMatchObject({
        outcome: "migrated",
      });
    },
  );

  test("ends the run if the engine stays busy", async () => {
    const space = proposing("0.17", "a path");
    always(space, '"schema apply"*', BUSY);
    expect((await space.json(`${space.migrate} --timeout 3`)).error).toMatch(
      /too many requests. The engine stayed busy.*No graph was written to/,
    );
  });

  test("is not retried over a write that kept the engine busy", async () => {
    const space = proposing("0.17", "a path");
    space.write("edit.jsonl", JSON.stringify({ type: "A", data: { k: "a", t: "edited" } }));
    onceBefore(
      space,
      "load*",
      `other-writer load --mode merge --data edit.jsonl ${space.at()}; ${BUSY}`,
    );
    expect((await space.json(`${space.migrate} --fill A.n=1`)).error).toMatch("Someone else wrote");
    expect(space.rowsOf()[0]).toBe('A a {"k":"a","t":"edited"}');
  });

  test.each([
    ["made", 'other-writer "$@" > /dev/null 2>&1; '],
    ["not made", ""],
  ])(
    "with exit 2 leaves the write in doubt, and the next run finds that it was %s",
    async (_, write) => {
      const space = proposing("0.17", "a path");
      space.write(
        "t.mjs",
        'export default (row) => row.type === "B" ? { ...row, data: { n: row.data.n + 1 } } : row;',
      );
      const command = `${space.migrate} --transform t.mjs`;
      for (const step of ['"schema apply"*', "load*"]) {
        onceBefore(space, step, write + failing(2, "outcome unknown", "unknown"));
        const { error } = await space.json(command);
        expect(error).toMatch(/outcome unknown. The failed engine command may have written/);
        expect(error).not.toMatch("No graph was written");
      }
      expect(await space.json(command)).toMatchObject({ outcome: "migrated" });
      expect(space.rowsOf().at(-1)).toBe('B {"n":2}');
    },
  );
});

test("a read that exits 2 is not called a write", async () => {
  const space = proposing("0.17", "a path");
  onceBefore(space, "snapshot*", failing(2, "outcome unknown", "unknown"));
  expect((await space.json(space.migrate)).error).toMatch(/unknown. The migration had not begun/);
});

test("--abandon does not retry its apply over a schema that changed meanwhile", async () => {
  const space = proposing("0.17", "a path");
  onceBefore(space, "load*", "exit 1");
  await space.run(`${space.migrate} --fill A.n=1`);
  space.write("other.pg", `${ADDED}\nnode Other { n: I32 }`);
  onceBefore(
    space,
    '"schema apply"*',
    `other-writer schema apply --schema other.pg ${space.at()}; ${BUSY}`,
  );
  expect((await space.json(`${space.migrate} --abandon`)).error).toMatch("Someone else changed");
  expect(space.sh(`engine schema show ${space.at()}`)).toMatch("node Other");
});

test.each([
  ["a path", "--rebuild --to c/graphs/h.omni", "is in a cluster's storage"],
  ["a path", "--fill A.n=2024-01-01T00:00:00.123456Z", "digits past milliseconds"],
  ["a registered root", "--to c/graphs/new", "is inside the cluster's storage"],
  ["a registered root", "--to ./c", "is the cluster's own root"],
])("on %s, migrate %s is wrong usage", async (name, flags, cause) => {
  const space = proposing("0.17", name, ADDED.replace("I32?", "DateTime?"));
  space.sh("mkdir -p c/__cluster c/graphs");
  expect(await space.run(`${space.migrate} ${flags}`)).toMatchObject(
    failsWith(64, cause.replaceAll(" ", "\\s+")),
  );
});

test("a schema that is a pipe is read once", () => {
  const space = proposing("0.17", "a path");
  const migrate = `omnigraph schema migrate --schema <(cat schema.pg) ${space.at()} --yes --json`;
  expect(JSON.parse(space.sh(`bash -c '${migrate}'`))).toMatchObject({ outcome: "migrated" });
});

describe("the engine's own plan", () => {
  const gated = ({ run, sources }) =>
    run(`schema plan ${sources} --fail-on unsupported --timeout 2`);

  test.each([
    ["is busy", BUSY],
    ["does not suit the target", failing(1, "needs direct storage", "none", "target_incompatible")],
    ["cannot reach the storage", failing(1, "storage: timed out", "none")],
    ["crashes", "exit 101"],
  ])("is no refusal if the engine %s", async (_, script) => {
    const space = proposing("0.17", "a path");
    always(space, '"schema plan"*', script);
    expect(await gated(space)).toMatchObject(failsWith(0, "engine-not-asked"));
    always(space, '"schema plan"*./g.omni*', script);
    expect(await gated(space)).toMatchObject({ code: 0, stderr: "" });
  });

  test("is no refusal if it fails only once", async () => {
    const space = proposing("0.17", "a path");
    onceBefore(space, '"schema plan"*', failing(1, "connection reset", "none"));
    expect(await gated(space)).toMatchObject({ code: 0, stderr: "" });
  });

  test.each(["a path", "a registered server", "a graph in S3"])(
    "of %s is a refusal if only the proposed file fails",
    async (name) => {
      const space = proposing("0.17", name);
      always(
        space,
        '"schema plan"*',
        `if grep -q 'n: I32?' "$4"; then ${failing(1, "n is a new keyword", "none")}; fi`,
      );
      expect(await gated(space)).toMatchObject({
        code: 3,
        stdout: expect.stringMatching(/refuses the file[^]*a new\s+keyword/),
      });
    },
  );
});

describe("a name", () => {
  test.each([
    ["--profile prod", /does not find a graph by --profile prod.*--target prod/],
    ["--server prod --graph g", /--target prod in place of --server/],
    ["--target g.omni", /For the folder, write \.\/g\.omni/],
    ["--target s3://bucket/g.omni", /Engine 0.14 cannot open a graph at s3/],
  ])("such as %s gets advice on 0.14", async (source, advice) => {
    const space = proposing("0.14", "a path");
    for (const command of ["plan", "migrate --yes"])
      expect((await space.json(`schema ${command} ${source}`)).error).toMatch(advice);
  });

  test.each(["--cluster . --graph g", "--target . --graph g", "--config . --accepted ../old.pg"])(
    "such as %s is the current folder",
    (source) => {
      const { sh } = proposing("0.17", "a cluster's root");
      const plan = JSON.parse(sh(`cd c; omnigraph schema plan ${source} --json`));
      const [apply] = commandsOf((plan.graphs?.g ?? plan).route.steps);
      expect(apply).toMatch(/cluster apply --target \.\/\.? /);
    },
  );

  test("given with --store is the graph's own address, whatever it ends in", async () => {
    const space = proposing("0.13", "a cluster's root");
    space.sh("cp -r c/graphs/g.omni repo");
    const { graphs } = await space.json("schema plan --config c --store s3://bucket/repo");
    expect(graphs.g.verdict).toBe("safe");
  });

  test("of a root with no --graph gets advice", async () => {
    const { json } = proposing("0.17", "a cluster's root");
    for (const command of ["plan", "migrate --yes"])
      expect((await json(`schema ${command} --schema c/a.pg --target ./c`)).error).toMatch(
        "pick one of its graphs with --graph",
      );
  });

  test("whose kind the engine does not give stops a migration", async () => {
    const space = proposing("0.17", "a registered root");
    space.write("before-engine", "exec 2> /dev/null");
    const sources = "--schema c/a.pg --target admin";
    expect((await space.json(`schema migrate ${sources} --yes`)).error).toMatch(
      "did not say whether admin",
    );
    expect(await space.run(`schema plan ${sources}`)).toMatchObject(
      failsWith(0, "target-kind-unknown"),
    );
  });

  test("shares its lock with the path that it stands for", async () => {
    const space = proposing("0.17", "a registered graph");
    space.sh("mkdir local");
    onceBefore(
      space,
      "export*",
      `OMNIGRAPH_PLANNER_TRIED= omnigraph schema migrate ${space.at()} --yes 2> other.txt || true`,
    );
    expect(await space.run(space.migrate)).toMatchObject({ code: 0 });
    expect(space.read("other.txt")).toMatch("Another migration is running");
  });

  test("that is registered is refused as --to", async () => {
    const space = proposing("0.17", "a path", RETYPED);
    expect(await space.run(`${space.migrate} --to prod`)).toMatchObject(
      failsWith(64, /prod is a registered name for https:.*write \.\/prod/),
    );
    expect(await space.run(`${space.migrate} --to other`)).toMatchObject({ code: 0 });
  });

  test("of a standalone graph stays one beside --graph", async () => {
    const space = proposing("0.17", "a path");
    const { route, diagnostics } = await space.plan(" --graph g");
    expect([commandsOf(route.steps)[0], diagnostics]).toMatchObject([
      expect.stringContaining("schema apply"),
      [{ code: "idle-option" }],
    ]);
    expect(await space.run(`${space.migrate} --graph g`)).toMatchObject({ code: 0 });
  });

  test("is planned for the graph of cluster.yaml, and not for its default graph", async () => {
    const space = proposing("0.17", "a registered root");
    space.write(
      ".omnigraph/config.yaml",
      space.read(".omnigraph/config.yaml").replaceAll('"g"', '"other"'),
    );
    expect(await space.plan()).toMatchObject({ verdict: "safe" });
  });
});

describe("a printed route", () => {
  test.each([
    ["0.12", "a cluster's root", ADDED, "stop unlock apply unlock optimize unlock start"],
    ["0.13", "a server's name", ADDED, "apply stop unlock optimize unlock start"],
    ["0.14", "a registered root", ADDED, "stop apply unlock optimize unlock start"],
    ["0.15", "a registered server", ADDED, "apply stop optimize unlock start"],
    ["0.17", "a registered root", ADDED, "stop apply optimize unlock start"],
    ["0.17", "a registered server", ADDED, "apply optimize"],
    ["0.12", "a server's name", RETYPED, "apply unlock load unlock optimize unlock"],
    ["0.17", "a registered server", RETYPED, "apply load unlock optimize unlock"],
  ])("on %s and %s releases each lock that is kept", async (release, name, proposed, expected) => {
    const space = proposing(release, name, proposed);
    const { steps } = (await space.plan()).route;
    const words = steps.map(({ action, description }) =>
      action === "manual"
        ? { Stop: "stop", Start: "start", Release: "unlock" }[description.split(" ")[0]]
        : action,
    );
    expect(words.filter(Boolean).join(" ").replace("export convert ", "")).toBe(expected);
    follow(space, steps);
    expect(space.isServing()).toBe(true);
  });

  test.each([
    ["a registered root", /cluster apply|load|optimize|rewrite/],
    ["a registered server", /cluster apply|load|optimize|rewrite/],
    ["a hosted cluster", /rewrite/],
    ["a path", /load|optimize|rewrite/],
  ])("for %s names the actor wherever a token does not", async (name, acting) => {
    const space = proposing("0.17", name, RETYPED);
    const { steps } = (await space.plan(" --as ada")).route;
    const commands = commandsOf(steps);
    expect(commands.filter((one) => one.includes("--as ada"))).toEqual(
      commands.filter((one) => acting.test(one)),
    );
    follow(space, steps);
  });

  test("says that the cluster must name the file, unless --config shows that it does", async () => {
    const space = proposing("0.17", "a registered root");
    const { route } = await space.json("schema plan --schema c/a.pg --target admin");
    expect(route.notes.join()).toMatch("only if that file is c/a.pg");
    expect((await space.plan()).route.notes.join()).not.toMatch("only if that file");
  });

  test("optimizes a served graph of 0.13 at the storage root", async () => {
    const space = proposing("0.13", "a server's name");
    space.write(
      "conf/cluster.yaml",
      `version: 1\nstorage: ${space.path("c")}\ngraphs:\n  g: { schema: a.pg }`,
    );
    space.write("conf/a.pg", ADDED);
    const { graphs } = await space.json("schema plan --config conf --server prod --graph g");
    expect(commandsOf(graphs.g.route.steps)).toContain(
      `omnigraph optimize --cluster ${space.path("c")} --graph g`,
    );
  });

  test("does not take the folder of cluster.yaml for the root, unless the cluster's state is there", async () => {
    const space = proposing("0.17", "a cluster's root");
    const applies = async () =>
      commandsOf(
        (await space.json("schema plan --config c --accepted old.pg")).graphs.g.route.steps,
      ).filter((one) => one.includes("cluster apply"));
    expect(await applies()).toEqual(["omnigraph cluster apply --target ./c --config c --as ACTOR"]);
    space.sh("rm -r c/__cluster");
    expect(await applies()).toEqual(["omnigraph cluster apply --target NAME --config c"]);
  });

  test.each([
    ["a hosted cluster", /^(?!.*--set).*part-[12]/, 2, "c/graphs/g-new.omni"],
    ["a registered root", /--set write_max_bytes/, 1, "c-new/graphs/g.omni"],
  ])("for %s loads more than 32 MiB", async (name, form, count, result) => {
    const space = proposing("0.17", name, RETYPED, []);
    const t = "x".repeat(2 ** 20);
    space.write(
      "old.jsonl",
      Array.from({ length: 33 }, (_, k) =>
        JSON.stringify({ type: "A", data: { k: `${k}`, t } }),
      ).join("\n"),
    );
    const { next } = await space.json(
      `schema rewrite ${space.sources} --data old.jsonl --out new.jsonl`,
    );
    expect(commandsOf(next).filter((one) => one.includes(" load "))).toEqual(
      Array(count).fill(expect.stringMatching(form)),
    );
    follow(space, next);
    expect(space.exportOf(result)).toHaveLength(33);
  });
});

describe("a graph that comes or goes", () => {
  const OTHER = "  h: { schema: h.pg }\n";

  /** The live cluster has the graphs g and h, and its file has g and i. */
  function replacing(name) {
    const space = proposing("0.17", name, ACCEPTED);
    const declared = space.read("c/cluster.yaml");
    space.write("c/h.pg", ACCEPTED);
    space.write("c/i.pg", ACCEPTED);
    space.write("c/cluster.yaml", declared + OTHER);
    space.sh("engine cluster apply --target prod --config c; omnigraph schema accept --config c");
    space.write("c/cluster.yaml", declared + OTHER.replace("h: { schema: h", "i: { schema: i"));
    space.write("c/a.pg", ADDED);
    return { ...space, sources: space.sources.replace(" --graph g", "") };
  }

  test.each(["a registered root", "a registered server", "a hosted cluster", "a root in S3"])(
    "is seen through %s",
    async (name) => {
      const space = replacing(name);
      const { verdict, graphs } = await space.json(`schema plan ${space.sources}`);
      const verdicts = Object.entries(graphs).map(([id, plan]) => `${id} ${plan.verdict}`);
      expect([verdict, verdicts.sort()]).toEqual(["breaking", ["g safe", "h breaking", "i safe"]]);
    },
  );

  test("and cannot be seen is not forgotten by accept, and the route warns", async () => {
    const space = replacing("a registered server");
    space.sh("sed -i /i.pg/d c/cluster.yaml");
    always(space, '"graphs list"*|"cluster plan"*', failing(1, "forbidden", "none"));
    expect((await space.plan()).route.notes.join()).toMatch("no graph is deleted");
    expect((await space.run(`schema accept ${space.sources}`)).stderr).toMatch("still lists h");
    expect((await space.json("schema plan --config c")).graphs.h.verdict).toBe("breaking");
  });
});

describe("optimize", () => {
  test("that a graph in S3 cannot take is named, and does not block the proof", async () => {
    const space = proposing("0.17", "a graph in S3");
    const advice = expect.stringMatching(/cannot run optimize.*copy the graph to a local folder/);
    expect((await space.plan()).route.steps.at(-1)).toEqual({
      action: "manual",
      description: advice,
    });
    const { outcome, actions, left } = await space.json(space.migrate);
    expect([outcome, actions.slice(-2).map(({ action }) => action), left.at(-1)]).toEqual([
      "migrated",
      ["apply", "verify"],
      advice,
    ]);
  });

  test.each([
    [{ outcome: "postponed" }, "indexes of A (postponed)"],
    [{ outcome: { kind: "failed" } }, "indexes of A (its outcome cannot be read)"],
    [{ outcome: "error", error: "disk full" }, "could not build the indexes of A (disk full)"],
    [undefined, "its report cannot be read"],
  ])("with the report %j is not taken for a success", async (table, words) => {
    const space = proposing("0.17", "a path");
    const datasets = table ? [{ type_key: "node:A", ...table }] : [];
    always(space, "optimize*", `echo '${JSON.stringify({ datasets })}'; exit`);
    const { error, left } = await space.json(space.migrate);
    expect(error ?? left.join()).toMatch(words);
  });

  test("that a server may still be running stops the run, and its report is read", async () => {
    const space = proposing("0.17", "a registered server");
    onceBefore(space, "optimize*", failing(2, "still running", "unknown"));
    expect((await space.json(space.migrate)).error).toMatch(/still running.*unfinished/);
    const { outcome, left } = await space.json(space.migrate);
    expect([outcome, left.join()]).toEqual(["migrated", expect.not.stringMatching("indexes")]);
  });

  test("that fails for a changed type stops the run, although it exits 0", async () => {
    const space = proposing("0.17", "a path");
    space.write("g.omni/unindexable", "node:A");
    expect((await space.json(space.migrate)).error).toMatch(
      /indexes of A \(index build failed\).*unfinished/,
    );
    space.write("g.omni/unindexable", "node:B");
    const { outcome, left } = await space.json(space.migrate);
    expect([outcome, ...left.slice(-2)]).toEqual([
      "migrated",
      expect.stringContaining("indexes of B ("),
      expect.stringMatching(/run: omnigraph optimize --target .\/g.omni$/),
    ]);
  });
});

test("--operator-config reaches every command of a rehearsal, a migration and a route", async () => {
  const proposed = REQUIRED.replace("t:", 'v: Vector(2)? @embed("t")  t:');
  for (const name of ["a registered graph", "a registered root"]) {
    const space = proposing("0.17", name, proposed);
    space.sh(
      `engine branch create draft ${space.at(space.graph)}; cp .omnigraph/config.yaml own.yaml`,
    );
    space.write(".omnigraph/config.yaml", "version: 0");
    const command = `${space.migrate} --operator-config own.yaml --fill A.n=1`;
    const { outcome, plan } = await space.json(`${command} --rehearse`);
    expect([outcome, plan.diagnostics]).toEqual(["rehearsed", []]);
    space.sh(`engine branch delete draft ${space.at(space.graph)} --operator-config own.yaml`);
    if (name === "a registered root") follow(space, plan.route.steps);
    else space.sh(`omnigraph ${command}`);
    space.sh("rm .omnigraph/config.yaml");
    expect(space.rowsOf(space.graph)[0]).toMatch('"n":1,"t":"text","v":[4,4]');
  }
});

test.each([
  ["0.13", { outcome: "migrated" }],
  ["0.14", { violations: [{ entity: "node:A.v", code: "missing-value", rows: 1 }] }],
])("on %s, a required vector of a blank text gives %j", async (release, expected) => {
  const space = proposing(
    release,
    "a path",
    ACCEPTED.replace("t:", 'v: Vector(2) @embed("t")  t:'),
  );
  expect(await space.json(`${space.migrate} --to ./new.omni`)).toMatchObject(expected);
  expect(existsSync(space.path("new.omni"))).toBe(release === "0.13");
});

describe("on a release that the planner does not know", () => {
  test("nothing is written if the rehearsal fails", async () => {
    const space = withGraph(STAND_INS["0.18"], ACCEPTED, ROWS, { "schema.pg": REQUIRED });
    const history = commitsOf(space);
    const { code, stderr } = await space.run(`schema migrate ${space.at()} --yes --fill A.n=1`);
    expect([code, stderr.replace(/\s+/g, " ")]).toEqual([
      1,
      expect.stringMatching(
        /may refuse a step halfway.*rehearsal on engine 0.18 failed.*invalid value 'merge'/,
      ),
    ]);
    expect(commitsOf(space)).toEqual(history);
    expect(space.sh("find . -name copy.omni")).toBe("");
  });

  test.each(["0.19.0", "0.17.1-edge+abc", "nightly"])(
    "%s migrates after a rehearsal that leaves no trace in the transform",
    async (version) => {
      const space = proposing("0.17", "a path");
      always(space, "--version", `echo omnigraph ${version}; exit`);
      space.write(
        "t.mjs",
        'let n = 0; export default (row) => row.type === "A" ? { ...row, data: { ...row.data, n: ++n } } : row;',
      );
      expect(
        await space.run(`${space.migrate} --transform t.mjs --format text --engine 0.17`),
      ).toMatchObject(failsWith(0, /Rehearse on a copy[^]*Mark the graph/));
      expect([
        space.rowsOf().map((row) => /"n":(\d)/.exec(row)[1]),
        space.sh("ls *-migration"),
      ]).toEqual([["1", "2", "1"], "run-1\n"]);
    },
  );
});
