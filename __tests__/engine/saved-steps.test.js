// From a pull request to production with no flags, and back.
import { existsSync, readFileSync } from "node:fs";
import { ENGINES, withEngine, withGraph } from "../support/engine.js";
import { approveAll, commitsOf, onceBefore } from "../support/migration.js";

const page = readFileSync(new URL("../../docs/deploys.md", import.meta.url), "utf8");
const manual = page.slice(page.indexOf("## The project file"));
const firstBlock = (language) => new RegExp("```" + language + "\n([^]*?)```").exec(manual)[1];

const FILE = "schema.migrations.yaml";
const book = (body, rest = "") => `node Book { isbn: String @key  price: I32 ${body} }\n${rest}`;
const ROWS = ["a", "b", "c"].map((isbn, index) => ({
  type: "Book",
  data: { isbn, price: index + 1, fax: `fax ${isbn}` },
}));
const CENTS = `export default (row) => {
  const { price, tier, fax } = row.data;
  return { ...row, data: { ...row.data, price: price * 100, label: \`\${tier} \${fax}\` } };
};`;
const unwrapped = (text) => text.replace(/\\\n/g, "").replace(/\s+/g, " ");

function project(engine) {
  const space = withEngine(engine, {
    "omnigraph-plan.yaml": firstBlock("yaml"),
    "deploy.sh": firstBlock("sh"),
    "schema.pg": book("fax: String?"),
    "migrations/cents.mjs": CENTS,
  });
  for (const name of ["./staging.omni", "./production.omni"]) {
    space.sh(`engine init --schema schema.pg ${name}`);
    space.load(ROWS, "overwrite", name);
  }
  const save = (flags, name = "staging") =>
    space.sh(`omnigraph schema migrate --env ${name} --rehearse ${flags} --save`);
  return { ...space, save, production: () => space.rowsOf("./production.omni") };
}

const line = (isbn, data) => `Book ${isbn} ${JSON.stringify(data)}`;

describe.each([ENGINES[0], ...ENGINES.slice(1).slice(-1)])("on $name", (engine) => {
  test("three pull requests reach staging one by one and production at once, and the drop is taken back", async () => {
    const space = project(engine);
    const { sh, write, save, production } = space;
    write("schema.pg", book("fax: String? tier: I32?"));
    save("--fill Book.tier=3");
    sh("sh deploy.sh staging");
    write("schema.pg", book("fax: String? tier: I32? label: String?"));
    save("--transform migrations/cents.mjs", "production");
    sh("sh deploy.sh staging");
    write("schema.pg", book("tier: I32? label: String?"));
    await approveAll(space, "--env staging");
    sh("sh deploy.sh staging");
    expect(space.read(FILE)).toMatch(/Book.tier: 3[^]*transform: migrations\/cents.mjs/);

    expect(unwrapped(sh("sh deploy.sh production"))).toMatch(/2 saved entries.*Removed 2 entries/);
    expect(production()).toEqual(space.rowsOf("./staging.omni"));
    expect(production()[0]).toBe(line("a", { isbn: "a", label: "3 fax a", price: 100, tier: 3 }));

    space.load([{ type: "Book", data: { isbn: "a", price: 7 } }], "merge", "./production.omni");
    write("schema.pg", book("fax: String? tier: I32? label: String?"));
    const { backups } = await space.json("schema plan --env production");
    expect(backups).toMatchObject([{ entities: ["node:Book.fax"] }]);
    sh("sh deploy.sh production");
    space.load(
      [{ type: "Book", data: { isbn: "b", price: 8, fax: "new" } }],
      "merge",
      "./production.omni",
    );
    expect(JSON.parse(sh(`${backups[0].command} --yes --json`)).restored).toEqual([
      { entity: "node:Book.fax", restored: 2, present: 1, orphaned: 0, refused: 0 },
    ]);
    expect(production()).toEqual([
      line("a", { fax: "fax a", isbn: "a", price: 7 }),
      line("b", { fax: "new", isbn: "b", price: 8 }),
      line("c", { fax: "fax c", isbn: "c", label: "3 fax c", price: 300, tier: 3 }),
    ]);

    const history = commitsOf(space, "./production.omni");
    expect(JSON.parse(sh(`${backups[0].command} --yes --json`)).outcome).toBe("nothing-to-do");
    expect(commitsOf(space, "./production.omni")).toEqual(history);
    space.sh("mv production.omni elsewhere.omni");
    expect(
      (await space.json(`schema migrate --env staging --yes --restore ${backups[0].file}`)).error,
    ).toMatch("is an export of");
    space.sh("mv elsewhere.omni production.omni");

    write("schema.pg", book("fax: String? tier: I32?"));
    expect((await space.json("schema plan --env production")).diagnostics).toMatchObject([
      { code: "transform-not-undone" },
    ]);
  }, 300_000);

  test.each(["load*", "optimize*"])(
    "entries that stop before %s go on from another folder, and run once",
    async (step) => {
      const space = project(engine);
      space.write("schema.pg", book("fax: String? tier: I32?"));
      space.save("--fill Book.tier=3");
      space.write("schema.pg", book("fax: String? tier: I32? label: String?"));
      space.save("--transform migrations/cents.mjs");
      onceBefore(space, step, "exit 1");
      expect(space.succeeds("sh deploy.sh production")).toBe(false);
      const saved = space.read(FILE);
      space.write(FILE, saved.replace("tier: 3", "tier: 4"));
      expect((await space.json("schema migrate --env production --yes")).error).toMatch(
        "the data steps changed",
      );
      space.write(FILE, saved);
      space.sh("rm -r production-*-migration; sh deploy.sh production; sh deploy.sh production");
      expect(space.production()[1]).toBe(
        line("b", { fax: "fax b", isbn: "b", label: "3 fax b", price: 200, tier: 3 }),
      );
    },
    300_000,
  );

  test("a rebuild is approved, built, switched to and then recorded", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String?").replace("I32", "I64"));
    await space.run("schema approve --rebuild --env staging --reason Fine", {
      env: { GIT_AUTHOR_NAME: "Ada" },
    });
    const deploy = "sh deploy.sh production --to ./next.omni";
    const advice =
      "Change line 8 of omnigraph-plan.yaml, so that production names the new graph (target: ./next.omni).";
    const [migrated, refused] = unwrapped(space.sh(`${deploy} 2>&1 || true`)).split("error:");
    expect([migrated, refused]).toEqual(Array(2).fill(expect.stringContaining(advice)));
    expect((await space.json("schema accept --env staging")).error).toMatch(
      "a rebuild is approved",
    );
    expect(existsSync(space.path("snapshots"))).toBe(false);
    space.write(
      "omnigraph-plan.yaml",
      firstBlock("yaml").replace("./production.omni", "./next.omni"),
    );
    expect(space.sh(deploy)).toMatch("Accepted ./next.omni");
  }, 300_000);

  test("a restore brings back rows and edges with the rollback, before a fill, and counts what has no place", async () => {
    const rest = "node Shelf { code: String @key }\nedge On: Book -> Shelf @card(0..1)";
    const space = withGraph(
      engine,
      book("fax: String", rest),
      [
        ...ROWS,
        { type: "Shelf", data: { code: "s" } },
        ...["a", "c"].map((from) => ({ edge: "On", from, to: "s" })),
      ],
      { "schema.pg": book("") },
    );
    await approveAll(space);
    const migrate = `schema migrate ${space.at()} --yes`;
    const { export: kept } = await space.json(migrate);
    space.load(["a", "b", "d"].map((isbn) => ({ type: "Book", data: { isbn, price: 9 } })));
    space.write("schema.pg", book('fax: String @check(fax, "[^b]$")', rest));
    const { restored, graph } = await space.json(
      `${migrate} --restore ${kept} --fill Book.fax=none --to ./next.omni`,
    );
    expect(restored.map(Object.values).sort()).toEqual([
      ["edge:On", 1, 0, 1, 0],
      ["node:Book.fax", 1, 0, 1, 1],
      ["node:Shelf", 1, 0, 0, 0],
    ]);
    expect(space.rowsOf(graph)).toEqual([
      ...[
        ["a", "fax a"],
        ["b", "none"],
        ["d", "none"],
      ].map(([isbn, fax]) => line(isbn, { fax, isbn, price: 9 })),
      "On a>s {}",
      'Shelf s {"code":"s"}',
    ]);
  }, 300_000);

  test("a restore in place of a dropped type goes on after a failure, and leaves out a duplicate", async () => {
    const rest = "node Shelf { code: String @key  tag: String? @unique }\nedge On: Book -> Shelf";
    const shelves = ["s", "t"].map((code) => ({ type: "Shelf", data: { code, tag: code } }));
    const edges = ["s", "t"].map((to) => ({ edge: "On", from: "a", to }));
    const space = withGraph(engine, book("fax: String?", rest), [ROWS[0], ...shelves, ...edges], {
      "schema.pg": book("fax: String?"),
    });
    await approveAll(space);
    const migrate = `schema migrate ${space.at()} --yes`;
    const { export: kept } = await space.json(migrate);
    expect((await space.json(`${migrate} --restore ${kept}`)).error).toMatch(
      /dropped Shelf and On, which schema.pg does not have/,
    );
    space.write("schema.pg", book("fax: String?", rest));
    expect(unwrapped(space.sh(`omnigraph ${migrate}`))).toMatch(`--restore ${kept}`);
    space.load([{ type: "Shelf", data: { code: "u", tag: "t" } }], "merge");
    onceBefore(space, "optimize*", "exit 1");
    expect((await space.run(`${migrate} --restore ${kept}`)).code).toBe(1);
    expect(await space.json(`${migrate} --restore ${kept}`)).toMatchObject({
      outcome: "migrated",
      restored: [
        { entity: "node:Shelf", restored: 1, refused: 1 },
        { entity: "edge:On", restored: 1, orphaned: 1 },
      ],
    });
    expect(space.rowsOf().slice(1)).toEqual([
      "On a>s {}",
      'Shelf s {"code":"s","tag":"s"}',
      'Shelf u {"code":"u","tag":"t"}',
    ]);
  }, 300_000);
});

describe("--save", () => {
  const engine = ENGINES.at(-1);

  test("writes only after a rehearsal that passes, and replaces a step with the comments kept", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? tier: I32? note: String?"));
    space.write("bad.mjs", "export default () => { throw new Error('no'); };");
    expect(
      (await space.run("schema migrate --env staging --yes --fill Book.tier=3 --save")).code,
    ).toBe(64);
    expect(
      (await space.run("schema migrate --env staging --rehearse --transform bad.mjs --save")).code,
    ).toBe(1);
    expect(existsSync(space.path(FILE))).toBe(false);
    space.save("--fill Book.tier=3 --fill Book.note=null");
    space.write(FILE, space.read(FILE).replace("tier: 3", "tier: 3 # Ask Ada."));
    space.save("--fill Book.tier=4 --map 'Book.fax:fax a=#1: x'");
    expect(space.read(FILE)).toMatch(
      /# Book.tier \(I32\?\) is added[^]*tier: 4 # Ask Ada.[^]*map:[^]*schemas: \S+\n$/,
    );
    space.sh("sh deploy.sh staging");
    expect(space.rowsOf("./staging.omni")[0]).toBe(
      line("a", { fax: "#1: x", isbn: "a", note: "null", price: 1, tier: 4 }),
    );
  }, 300_000);

  test("replaces a step that spells its property in another way, and names an environment that misses the step", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? tier: I32?"));
    space.save("--fill Book.tier=3");
    space.sh("sh deploy.sh staging");
    const { stderr } = await space.run(
      "schema migrate --env production --rehearse --fill node:Book.tier=4 --save",
    );
    expect(unwrapped(stderr)).toMatch("staging will not get the new steps");
    space.sh("sh deploy.sh production");
    expect(space.production()[0]).toMatch('"tier":4');
  }, 300_000);

  test("refuses the placeholder of a route", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? note: String?"));
    expect(
      await space.run("schema migrate --env staging --rehearse --fill Book.note=VALUE --save"),
    ).toMatchObject({ code: 64, stderr: expect.stringMatching("placeholder") });
  }, 300_000);

  test("of two entries that cancel out stops the graph that is behind both, and keeps both", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? label: String?"));
    expect(space.save("--transform migrations/cents.mjs")).not.toMatch("add --save");
    space.sh("sh deploy.sh staging");
    space.write("schema.pg", book("fax: String?"));
    space.write("migrations/back.mjs", "export default (row) => row;");
    space.save("--transform migrations/back.mjs");
    await approveAll(space, "--env staging");
    expect(space.sh("sh deploy.sh staging 2>&1")).not.toMatch(/Removed \d entr|rolls back/);
    expect((await space.json("schema migrate --env production --yes")).error).toMatch(
      "first deploy",
    );
  }, 300_000);

  test("and a rollback warn again when the transform is about to run a second time", async () => {
    const space = project(engine);
    const labelled = book("fax: String? label: String?");
    space.write("schema.pg", labelled);
    space.save("--transform migrations/cents.mjs");
    space.sh("sh deploy.sh staging");
    space.write("schema.pg", book("fax: String?"));
    await approveAll(space, "--env staging");
    space.sh("sh deploy.sh staging; sh deploy.sh staging");
    space.write("schema.pg", labelled);
    const codes = async (name) =>
      (await space.json(`schema plan --env ${name}`)).diagnostics.map(({ code }) => code);
    expect([await codes("staging"), await codes("production")]).toEqual([
      ["transform-runs-again"],
      [],
    ]);
  }, 300_000);

  test("and a rename of what the entry added tell the graph that is behind which commit to deploy", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? tier: I32?"));
    space.save("--fill Book.tier=3");
    space.sh(
      "git init -q; git add schema.*; git -c user.name=A -c user.email=a@example.com commit -qm tier",
    );
    space.sh("sh deploy.sh staging");
    space.write("schema.pg", book('fax: String? rank: I32? @rename_from("tier")'));
    expect(unwrapped((await space.run("schema plan --env production")).stderr)).toMatch(
      `first deploy commit ${space.sh("git rev-parse HEAD").slice(0, 12)}`,
    );
  }, 300_000);

  test("takes no commit of its own branch for an earlier change", async () => {
    const space = project(engine);
    const commit = "git -c user.name=A -c user.email=a@example.com commit -qm change schema.pg";
    space.sh(`git init -qb main; git add schema.pg; ${commit}; git checkout -qb feature`);
    space.write("schema.pg", book("fax: String? tier: I32?"));
    space.sh(commit);
    const whole = book("fax: String? tier: I32? note: String?");
    space.write("schema.pg", whole);
    space.save("--fill Book.tier=3");
    space.write("deployed.pg", book("fax: String? note: String?"));
    expect((await space.json("schema plan --accepted deployed.pg")).diagnostics).toMatchObject([
      { code: "saved-steps-cannot-run" },
    ]);
  }, 300_000);

  test("refuses the transform of an earlier entry", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? label: String?"));
    space.save("--transform migrations/cents.mjs");
    space.sh("sh deploy.sh staging");
    space.write("schema.pg", book("fax: String? label: String? tier: I32?"));
    for (const name of ["staging", "production"])
      expect(
        await space.run(
          `schema migrate --env ${name} --rehearse --transform migrations/cents.mjs --save`,
        ),
      ).toMatchObject({
        code: 64,
        stderr: expect.stringMatching(/is already the transform/),
      });
  }, 300_000);

  test("on a graph that is behind serves the graph that is not", async () => {
    const space = project(engine);
    space.write("schema.pg", book("fax: String? note: String?"));
    space.sh("sh deploy.sh staging");
    space.write("schema.pg", book("fax: String? note: String? tier: I32?"));
    space.save("--fill Book.tier=3", "production");
    space.sh("sh deploy.sh staging");
    expect(space.rowsOf("./staging.omni")[0]).toMatch('"tier":3');
  }, 300_000);

  test("and then --abandon after the load leave a way on that converts no row twice", async () => {
    const space = project(engine);
    space.write("schema.pg", book("label: String?"));
    space.save("--transform migrations/cents.mjs");
    await approveAll(space, "--env staging");
    onceBefore(space, '"schema apply"*finish.pg*', "exit 1");
    expect(space.succeeds("sh deploy.sh staging")).toBe(false);
    const { left } = await space.json("schema migrate --env staging --yes --abandon");
    expect((await space.json("schema migrate --env staging --yes")).error).toMatch(
      /only a part of the change.*--skip/,
    );
    space.sh(/omnigraph schema migrate.*/.exec(left.at(-1))[0]);
    expect(space.rowsOf("./staging.omni")[0]).toBe(
      line("a", { isbn: "a", label: "undefined undefined", price: 100 }),
    );
  }, 300_000);
});
