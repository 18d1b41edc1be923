// What a run does when it finds a migration unfinished, or when someone else writes.
import { rmSync } from "node:fs";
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
    expect((await space.migrate(remedyOf(ending, 1))).summary.outcome).toBe("nothing-to-do");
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
    expect.stringMatching("the options"),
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
  expect(["gate" in ending, space.world.schemaOf().includes("note: String?")]).toEqual([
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
    gate: { passed: false },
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
    await space.migrate(remedyOf(ending));
    await space.migrate();
    expect(space.world.rowsOf()[0]).toBe('A a {"extra":5,"k":"a","n":100}');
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
    ["export", 0, HUNDREDFOLD, "Nothing is changed or lost", [100, 200, 300, 400]],
    ["apply", 0, HUNDREDFOLD, "just as the schema was applied", [100, 200, 300, 400]],
    ["load", 0, HUNDREDFOLD, "may be lost", [100, 200, 300, 4]],
    ["apply", 1, HUNDREDFOLD, "in no export", [100, 200, 300, 4]],
    ["optimize", 0, HUNDREDFOLD, '1 A row is not expected ("d")', [100, 200, 300, 4]],
    ["apply", 0, { ...HUNDREDFOLD, transform: undefined }, "in no export", [1, 2, 3, 4]],
    ["export", 0, REBUILD, "Nothing is changed or lost", [100, 200, 300, 400]],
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
    expect(messageOf(await space.migrate())).toMatch('1 A row has other values ("a")');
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
