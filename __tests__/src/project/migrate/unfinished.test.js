// What a run does when it finds a migration unfinished, or when someone else writes.
import { readFileSync, rmSync } from "node:fs";
import { inMemory, remedyOf } from "../../../support/memory-migration.js";

const a = (k, n, rest) => ({ type: "A", data: { k, n, ...rest } });
const schemaOf = (properties) => `node A { k: String @key ${properties} }\n`;
const HUNDREDFOLD = {
  accepted: schemaOf("n: I32? note: String?"),
  proposed: schemaOf("n: I32? extra: I32?"),
  rows: [a("a", 1, { note: "x" }), a("b", 2), a("c", 3)],
  transform: "export default (row) => { row.data.n *= 100; return row; };",
};
const REBUILD = { ...HUNDREDFOLD, proposed: schemaOf("n: I64?"), args: ["--to", "new.omni"] };

const valuesOf = ({ world }, path) =>
  world
    .rowsOf(path)
    .filter((row) => row.startsWith("A "))
    .map((row) => Number(/"n":(\d+)/.exec(row)[1]));
const messageOf = ({ error }) => error?.message;

/** A migration that was killed just before that call. */
async function killedBefore(call, skipped, scenario = HUNDREDFOLD) {
  const space = inMemory(scenario);
  space.once(call, "killed", skipped);
  expect(await space.migrate()).toMatchObject({ isKilled: true });
  return space;
}

describe("with some loads made and no journal", () => {
  const stopped = async () => {
    const space = await killedBefore("load", 1);
    return [space, await space.migrate(space.command, { folder: "elsewhere" })];
  };

  test("it says which loads were made, and where the rest is", async () => {
    const [space, ending] = await stopped();
    expect(messageOf(ending)).toMatch("Load 1 of 2 was made, which converted 2 A rows.");
    expect(valuesOf(space)).toEqual([100, 200, 3]);
    expect(remedyOf(ending).slice(-2)).toEqual(["--work", space.path("work/run-1")]);
  });

  test("abandoning removes only the mark, and warns of converting again", async () => {
    const [space, ending] = await stopped();
    const { summary } = await space.migrate(remedyOf(ending, 1), { folder: "elsewhere" });
    expect(summary).toMatchObject({
      outcome: "abandoned",
      remarks: expect.arrayContaining([expect.stringMatching("a second time")]),
    });
    expect([valuesOf(space), space.world.rowsOf()[0]]).toEqual([
      [100, 200, 3],
      expect.stringContaining('"note":"x"'),
    ]);
    expect(space.world.schemaOf()).not.toMatch("Migration");
    expect(messageOf(await space.migrate())).toMatch("not as that migration left it");
    const again = await space.migrate(remedyOf(ending, 1), { folder: "elsewhere" });
    expect(again.summary.outcome).toBe("nothing-to-do");
  });

  test("a rebuild needs the files too, and with them takes each row once", async () => {
    const [space] = await stopped();
    const rebuild = [...space.command, "--rebuild", "--to", "new.omni"];
    expect(messageOf(await space.migrate(rebuild, { folder: "elsewhere" }))).toMatch("Load 1 of 2");
    await space.migrate(rebuild);
    expect(valuesOf(space, "new.omni")).toEqual([100, 200, 300]);
  });

  test("the files of a run that another has overtaken are not used", async () => {
    const space = await killedBefore("load", 0);
    space.once("load", "killed", 1);
    await space.migrate(space.command, { folder: "second" });
    expect(remedyOf(await space.migrate()).at(-1)).toBe(space.path("second/run-1"));
  });
});

test("other options or another schema do not go on, and the advice gives the first options", async () => {
  const space = await killedBefore("load", 0);
  const ending = await space.migrate(["--fill", "A.extra=1"]);
  expect([messageOf(ending), remedyOf(ending)]).toEqual([
    expect.stringMatching("the data steps changed"),
    space.command,
  ]);
  space.write("schema.pg", `${HUNDREDFOLD.proposed}node Z {}`);
  expect(messageOf(await space.migrate())).toMatch("the proposed schema changed");
  space.write("schema.pg", HUNDREDFOLD.proposed.replace("\n", "\r\n"));
  expect((await space.migrate()).summary.outcome).toBe("migrated");
});

test.each([
  ["export", 0, true],
  ["apply", 1, true],
  ["optimize", 0, false],
])("killed before %s %i, a withdrawn approval stops the rest: %s", async (call, skipped, stops) => {
  const space = await killedBefore(call, skipped);
  const ending = await space.migrate(space.command, { rules: {} });
  expect(["stopped" in ending, space.world.schemaOf().includes("note: String?")]).toEqual([
    stops,
    stops,
  ]);
});

test("--fail-on stops a migration that is not breaking", async () => {
  const space = inMemory({
    ...HUNDREDFOLD,
    proposed: schemaOf("n: I32? note: String? extra: I32?"),
  });
  expect(await space.migrate(space.command, { failOn: ["any"] })).toMatchObject({
    stopped: [{ plan: { gate: { passed: false } } }],
  });
  expect(valuesOf(space)).toEqual([1, 2, 3]);
});

test("a finished migration does not run its data steps again, and says so", async () => {
  const space = inMemory(HUNDREDFOLD);
  await space.migrate();
  for (const [args, outcome] of [
    [[], "nothing-to-do"],
    [["--rebuild", "--to", "new.omni"], "migrated"],
  ])
    expect(await space.migrate([...space.command, ...args])).toMatchObject({
      summary: { outcome },
      warnings: [expect.stringMatching("^--transform has no effect")],
    });
  expect(valuesOf(space, "new.omni")).toEqual([100, 200, 300]);
});

test("an export that is gone is made again before anything is dropped", async () => {
  const space = await killedBefore("apply", 1);
  rmSync(space.path("work/run-1/old.jsonl"));
  const { summary } = await space.migrate();
  expect(space.read(summary.backup.slice(space.root.length))).toMatch('"note":"x"');
});

describe("when someone else writes", () => {
  test("before the first load, the same command converts that row too", async () => {
    const space = await killedBefore("load", 0);
    space.world.write([a("d", 4)]);
    await space.migrate();
    expect(valuesOf(space)).toEqual([100, 200, 300, 400]);
  });

  test("to what the first stage added, the data steps do not overwrite it", async () => {
    const space = await killedBefore("load", 0);
    space.world.write([a("a", 1, { extra: 5 })]);
    const ending = await space.migrate();
    expect(messageOf(ending)).toMatch("used what the migration adds to A");
    await space.migrate(remedyOf(ending, 1));
    await space.migrate();
    expect(space.world.rowsOf()[0]).toBe('A a {"extra":5,"k":"a","n":100}');
  });

  test("to what the first stage added, --force overwrites it and keeps it in the export", async () => {
    const space = await killedBefore("load", 0);
    space.world.write([a("a", 1, { extra: 5 })]);
    const { summary } = await space.migrate(remedyOf(await space.migrate()));
    expect([valuesOf(space), readFileSync(summary.backup, "utf8")]).toEqual([
      [100, 200, 300],
      expect.stringContaining('"extra":5'),
    ]);
  });

  test.each(["work", "elsewhere"])(
    "after the loads, a run in %s drops nothing until it is forced",
    async (folder) => {
      const space = await killedBefore("apply", 1);
      space.world.write([a("d", 4, { note: "late" })]);
      const ending = await space.migrate(space.command, { folder });
      expect([messageOf(ending), space.world.rowsOf()[3]]).toEqual([
        expect.stringMatching("^Someone else wrote"),
        expect.stringMatching("late"),
      ]);
      const { summary } = await space.migrate(remedyOf(ending), { folder });
      expect([valuesOf(space), summary.faults.length, space.world.schemaOf()]).toEqual([
        [100, 200, 300, 4],
        1,
        HUNDREDFOLD.proposed,
      ]);
      expect(space.read(`${folder}/run-1/${folder === "work" ? "old-2" : "old"}.jsonl`)).toMatch(
        "late",
      );
    },
  );

  test.each([
    ["export", 0, HUNDREDFOLD, "No data is lost", [100, 200, 300, 400]],
    ["apply", 0, HUNDREDFOLD, "just as the schema was applied", [100, 200, 300, 400]],
    ["load", 0, HUNDREDFOLD, "may have overwritten that write", [100, 200, 300, 4]],
    ["apply", 1, HUNDREDFOLD, "no export has them", [100, 200, 300, 4]],
    ["optimize", 0, HUNDREDFOLD, '1 A row is not expected ("d")', [100, 200, 300, 4]],
    ["apply", 0, { ...HUNDREDFOLD, transform: undefined }, "no export has them", [1, 2, 3, 4]],
    ["export", 0, REBUILD, "No data is lost", [100, 200, 300, 400]],
    ["optimize", 0, REBUILD, "lacks that write", [100, 200, 300, 400]],
  ])(
    "just before %s %i, the run stops with its cost, and its advice works: %#",
    async (call, skipped, scenario, cost, values) => {
      const space = inMemory(scenario);
      space.once(call, () => space.world.write([a("d", 4)]), skipped);
      const ending = await space.migrate();
      expect(messageOf(ending)).toMatch(cost);
      const { summary } = await space.migrate(remedyOf(ending));
      expect(valuesOf(space, summary.to)).toEqual(values);
    },
  );
});

describe("the proof", () => {
  const corrupt = (rows) =>
    rows.map((row) => (row.id === "a" ? { ...row, data: { ...row.data, n: 7 } } : row));

  test("fails for a wrong value, and fails again without the journal", async () => {
    const space = inMemory(HUNDREDFOLD);
    space.once("optimize", () => space.world.tamper(corrupt));
    expect(messageOf(await space.migrate())).toMatch('1 A row has different values ("a")');
    expect(messageOf(await space.migrate(space.command, { folder: "elsewhere" }))).toMatch(
      "the A rows are not the expected ones",
    );
  });

  test("fails for a schema that is not the proposed one", async () => {
    const space = inMemory({ ...HUNDREDFOLD, transform: undefined });
    space.once("apply", () => space.write("work/run-1/proposed.pg", schemaOf("n: I32?")));
    expect(messageOf(await space.migrate())).toMatch(/schema is not the proposed one.*A\.extra/);
  });
});

describe("a finished rebuild", () => {
  test.each([
    ["nothing changed", () => undefined, undefined],
    [
      "a row was written again as it was",
      (world) => world.write([a("a", 100)], "new.omni"),
      undefined,
    ],
    ["the old graph gained a row", (world) => world.write([a("d", 4)]), "lacks that write"],
    ["a new value", (world) => world.write([a("a", 5)], "new.omni"), "no longer holds its result"],
    [
      "rows were lost",
      (world) => world.write([a("a", 100)], "new.omni", "overwrite"),
      "no longer holds its result",
    ],
  ])("is checked against both graphs: %s", async (_, change, message) => {
    const space = inMemory(REBUILD);
    await space.migrate();
    change(space.world);
    expect(await space.migrate()).toMatchObject(
      message
        ? { error: { message: expect.stringMatching(message) } }
        : { summary: { outcome: "nothing-to-do" } },
    );
  });
});

test("a half-made graph that someone else wrote to is not taken up", async () => {
  const space = await killedBefore("load", 0, REBUILD);
  space.world.write([a("z", 9)], "new.omni");
  expect(messageOf(await space.migrate())).toMatch("Someone else wrote to new.omni");
  expect(valuesOf(space, "new.omni")).toEqual([9]);
});

describe("when a schema that is applied by hand drops the mark", () => {
  async function appliedByHand(space, schema) {
    space.write("hand.pg", schema);
    await space.world.site.graph.apply(space.path("hand.pg"));
    return space.migrate();
  }

  test("the rows that were loaded are not converted again", async () => {
    const space = await killedBefore("apply", 1);
    const ending = await appliedByHand(space, HUNDREDFOLD.accepted);
    expect([messageOf(ending), valuesOf(space)]).toEqual([
      expect.stringMatching(/not as that migration left it.*Every load was made/),
      [100, 200, 300],
    ]);
    const { summary } = await space.migrate(remedyOf(ending));
    expect([summary.outcome, summary.next]).toEqual(["abandoned", []]);
    expect((await space.migrate([])).summary.outcome).toBe("migrated");
  });

  test("a graph that lacks its loads is not called migrated", async () => {
    const space = await killedBefore("load", 0);
    expect(messageOf(await appliedByHand(space, HUNDREDFOLD.proposed))).toMatch(
      "not as that migration left it",
    );
  });

  test("but a migration that another folder has finished is over", async () => {
    const space = await killedBefore("load", 0);
    await space.migrate(space.command, { folder: "elsewhere" });
    expect((await space.migrate()).summary.outcome).toBe("nothing-to-do");
    space.world.write([a("d", 4)]);
    expect((await space.migrate()).summary.outcome).toBe("nothing-to-do");
  });

  test("and a graph that is restored from a backup is migrated anew", async () => {
    const space = inMemory(HUNDREDFOLD);
    const [[name, backup]] = space.world.graphs;
    space.once("apply", "killed", 1);
    await space.migrate();
    space.world.graphs.set(name, backup);
    await space.migrate();
    expect(valuesOf(space)).toEqual([100, 200, 300]);
  });
});

test("before the first load, --force takes other data steps, and from then on those are the migration's", async () => {
  const filled = { ...HUNDREDFOLD, transform: undefined, args: ["--fill", "A.extra=1"] };
  const space = await killedBefore("load", 0, filled);
  const forced = remedyOf(await space.migrate(["--fill", "A.extra=2"]), 1);
  space.once("load", "killed", 1);
  await space.migrate(forced);
  expect(remedyOf(await space.migrate([...filled.args, "--force"]))).toEqual([
    "--fill",
    "A.extra=2",
  ]);
  await space.migrate(["--fill", "A.extra=2"]);
  expect(space.world.rowsOf().map((row) => /"extra":(\d)/.exec(row)[1])).toEqual(["2", "2", "2"]);
});

test("a stuck graph that is abandoned is copied as it is, and that copy is no result", async () => {
  const space = inMemory(HUNDREDFOLD);
  space.once("apply", "stuck after");
  await space.migrate();
  const copying = remedyOf(await space.migrate([...space.command, "--abandon"]), 1);
  const { summary } = await space.migrate(copying);
  expect([summary.outcome, space.world.rowsOf(summary.to)[0]]).toEqual([
    "abandoned",
    'A a {"k":"a","n":1,"note":"x"}',
  ]);
  expect(messageOf(await space.migrate(copying.filter((word) => word !== "--abandon")))).toMatch(
    "already exists",
  );
});

test("after a failure that wrote nothing, the transform runs again, since what it imports may have changed", async () => {
  const space = inMemory({
    ...HUNDREDFOLD,
    transform: "export default (row) => { row.data.n *= globalThis.factor; return row; };",
  });
  globalThis.factor = 100;
  space.once("apply", "refused");
  await space.migrate();
  globalThis.factor = 7;
  await space.migrate();
  expect(valuesOf(space)).toEqual([7, 14, 21]);
});

test("the indexes of a single apply are not forgotten when the schema's file is edited", async () => {
  const space = await killedBefore("optimize", 0, { ...HUNDREDFOLD, transform: undefined });
  expect((await space.migrate(["--fill", "A.n=1"])).warnings).toContainEqual(
    expect.stringMatching("omnigraph optimize"),
  );
  space.write("schema.pg", `// A comment.\n${HUNDREDFOLD.proposed}`);
  expect((await space.migrate()).summary.actions).toEqual([
    { action: "optimize" },
    { action: "verify" },
  ]);
});

test("a gate that stops a resume gives no route to follow by hand", async () => {
  const space = await killedBefore("load", 0);
  const { stopped } = await space.migrate(space.command, { rules: {} });
  expect(stopped[0].plan).toMatchObject({
    unfinished: { loadsMade: 0, options: space.command },
    route: { steps: [] },
  });
});

test("a work folder that was deleted is not offered, neither for its loads nor for its export", async () => {
  const [partly, fully] = [await killedBefore("load", 1), await killedBefore("apply", 1)];
  for (const { path } of [partly, fully]) rmSync(path("work"), { recursive: true });
  expect((await partly.migrate()).error.remedies[0]).toEqual({
    sentence: expect.stringMatching("restore the files"),
  });
  expect((await fully.migrate()).summary.remarks).toEqual([
    expect.stringMatching(/is no longer in .*Commit /),
  ]);
});

test("a forced rebuild does not claim a proof for rows that the data steps have not seen", async () => {
  const space = await killedBefore("apply", 1);
  space.world.write([a("d", 4)]);
  const refused = await space.migrate([...space.command, "--rebuild", "--to", "new.omni"]);
  expect((await space.migrate(remedyOf(refused))).summary.faults).toHaveLength(1);
});

test("the data steps of an abandoned migration run again only by --force", async () => {
  const space = await killedBefore("apply", 1);
  await space.migrate([...space.command, "--abandon"]);
  const ending = await space.migrate();
  expect([messageOf(ending), remedyOf(ending, 1).at(-1)]).toEqual([
    expect.stringMatching("twice"),
    "--force",
  ]);
  await space.migrate(remedyOf(ending));
  expect([valuesOf(space), space.world.schemaOf()]).toEqual([
    [100, 200, 300],
    HUNDREDFOLD.proposed,
  ]);
});

test("--abandon does not hide that a graph is stuck", async () => {
  const space = inMemory(HUNDREDFOLD);
  space.once("apply", "stuck");
  await space.migrate();
  expect(messageOf(await space.migrate([...space.command, "--abandon"]))).toMatch("is stuck");
});
