// However a run ends, and whether or not the next has its journal, the data steps run exactly once.
import fc from "fast-check";
import { inMemory, remedyOf } from "../../../support/memory-migration.js";
import { SEEDED } from "../../../support/schemas.js";

const KEYS = ["a", "b", "c"];
const ROWS = [
  ...KEYS.map((k, index) => ({ type: "A", data: { k, n: index + 1, note: `of ${k}` } })),
  { edge: "E", from: "a", to: "b" },
];
const schemaOf = (properties, name = "A") =>
  `node ${name} { k: String @key ${properties} }\nedge E: ${name[0]} -> ${name[0]}\n`;
const rowsOf = (dataOf, type = "A") =>
  [
    ...KEYS.map((k, index) => `${type} ${k} ${JSON.stringify(dataOf(k, index + 1))}`),
    "E a>b {}",
  ].sort();
const transformOf = (body) =>
  `export default (row, { data }) => { if (row.type) { ${body} } return row; };`;

const SCENARIOS = {
  "in two stages, with renames and a vector": {
    proposed: schemaOf(
      'cents: I32? @rename_from("n") text: String? v: Vector(1)? @embed("text")',
      'B @rename_from("A")',
    ),
    transform: transformOf("row.data.cents = data.n * 100; row.data.text = data.note;"),
    expected: rowsOf((k, n) => ({ cents: n * 100, k, text: `of ${k}`, v: [4] }), "B"),
  },
  "with the loads before a drop": {
    proposed: schemaOf("n: I32?"),
    transform: transformOf("row.data.n = row.data.n * 100 + data.note.length;"),
    expected: rowsOf((k, n) => ({ k, n: n * 100 + 4 })),
  },
  "with a fill after the apply": {
    proposed: schemaOf("n: I32? note: String? tier: I32?"),
    args: ["--fill", "A.tier=7"],
    expected: rowsOf((k, n) => ({ k, n, note: `of ${k}`, tier: 7 })),
  },
  "in a single apply": {
    proposed: schemaOf("n: I32?"),
    expected: rowsOf((k, n) => ({ k, n })),
  },
  "by a rebuild": {
    proposed: schemaOf("n: I64?"),
    args: ["--to", "new.omni"],
    transform: transformOf("row.data.n *= 100;"),
    expected: rowsOf((k, n) => ({ k, n: n * 100 })),
  },
};

const FAULTS = [
  "refused",
  "killed",
  "killed after",
  "recovered",
  "recovered after",
  "stuck",
  "stuck after",
];
const faultsFor = (call) => FAULTS.slice(0, { apply: 7, load: 5, optimize: 5 }[call] ?? 3);

/** Each of `mishaps` hits one run. After that, the user does what the last run advised. */
async function migratedDespite(scenario, mishaps) {
  const { world, command, migrate } = inMemory({
    accepted: schemaOf("n: I32? note: String?"),
    rows: ROWS,
    ...scenario,
  });
  const calls = [];
  let args = command;
  let folder = "work";
  for (let runs = 0; runs < mishaps.length + 4; runs++) {
    const { at, fault, losesJournal } = mishaps[runs] ?? {};
    calls.length = 0;
    world.before = (call) => (calls.push(call) - 1 === at ? fault : undefined);
    const ending = await migrate(args, { folder });
    if (ending.summary) {
      const { to, faults = [] } = ending.summary;
      expect([world.rowsOf(to), world.schemaOf(to), faults]).toEqual([
        scenario.expected,
        scenario.proposed,
        [],
      ]);
      return calls;
    }
    if (ending.error?.remedies.length) args = remedyOf(ending);
    // Nobody else writes here, so no advice may have a cost.
    expect(args.filter((word) => word === "--force" || word === "--abandon")).toEqual([]);
    if (losesJournal) folder = `work-${runs}`;
  }
  throw new Error("The advice does not lead to the end.");
}

describe.each(Object.entries(SCENARIOS))("a migration %s", (_, scenario) => {
  test("survives each fault at each action, with and without the journal", async () => {
    const calls = await migratedDespite(scenario, []);
    expect(calls.length).toBeGreaterThan(3);
    for (const [at, call] of calls.entries())
      for (const fault of faultsFor(call))
        for (const losesJournal of [false, true])
          await migratedDespite(scenario, [{ at, fault, losesJournal }]).catch((error) => {
            error.message = `${call} ${at}, ${fault}, journal lost: ${losesJournal}\n${error.message}`;
            throw error;
          });
  });
});

test("a migration survives any series of faults", async () => {
  const mishap = fc.record({
    at: fc.nat(7),
    fault: fc.constantFrom(...FAULTS),
    losesJournal: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(SCENARIOS)),
      fc.array(mishap, { minLength: 2, maxLength: 5 }),
      async (name, mishaps) => void (await migratedDespite(SCENARIOS[name], mishaps)),
    ),
    { ...SEEDED, numRuns: Number(process.env.FUZZ_RUNS ?? 60) },
  );
}, 3_600_000);
