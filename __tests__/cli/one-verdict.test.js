// One change gets one verdict and one exit code, wherever the gate runs.
import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import fc from "fast-check";
import { jobsFor, runnerFor } from "../support/ci.js";
import { repository } from "../support/git.js";
import { plan } from "../support/library.js";
import { reading } from "../support/queries.js";
import { SEEDED } from "../support/schemas.js";

/** The two types are far enough apart for git to merge an edit of each. */
const schemaOf = (person, shop = "") =>
  `node Person {\n  name: String @key\n  ${person}\n}\n\nnode Note {\n  text: String\n  at: Date?\n}\n\nnode Shop {\n  name: String @key\n  ${shop}\n}\n`;

const FAX = "fax: String?";
const CHANGES = {
  none: { person: FAX, verdict: "none" },
  add: { person: `${FAX} mail: String?`, verdict: "safe" },
  rename: { person: 'telefax: String? @rename_from("fax")', verdict: "safe", losesFax: true },
  require: { person: "fax: String", verdict: "needs-backfill" },
  drop: { person: "", verdict: "breaking", losesFax: true },
};

const GATES = ["", "breaking", "needs-backfill", "queries", "breaking, queries", "any"];

const HISTORIES = fc.record({
  change: fc.constantFrom(...Object.keys(CHANGES).reverse()),
  gate: fc.constantFrom(...GATES),
  newGate: fc.record({
    by: fc.constantFrom("main", "topic", "nobody"),
    gate: fc.constantFrom(...GATES),
  }),
  movedBy: fc.constantFrom("main", "topic", "nobody"),
  approvedOn: fc.constantFrom("main", "topic", "nothing"),
  mainGainsQuery: fc.boolean(),
  mainGainsProperty: fc.boolean(),
  isRetargeted: fc.boolean(),
  projectAt: fc.constantFrom("top", "schema"),
  extension: fc.constantFrom("yaml", "yml"),
  places: fc.array(fc.nat(11), { minLength: 10, maxLength: 10 }),
});

function build(history) {
  const { change, gate, newGate, movedBy, approvedOn, projectAt, extension } = history;
  const { person } = CHANGES[change];
  const projectFile = (home, failOn) =>
    projectAt === "top"
      ? {
          [`omnigraph-plan.${extension}`]: `schema: ${home}/schema.pg\n\nqueries: app\n\nfail_on: [${failOn}]\n`,
        }
      : {
          [`${home}/omnigraph-plan.${extension}`]: `engine: "0.15"\n\nqueries: ../../app\n\nfail_on: [${failOn}]\n`,
        };
  const approvals = plan(schemaOf(FAX), schemaOf(person)).changes.map(({ id, entity, rule }) => ({
    ...{ id, entity, rule },
    ...{ reason: "Unused", by: "A reviewer", at: "2026-01-01T00:00:00.000Z" },
  }));
  const approval = {
    "services/lib/schema.approvals.json": JSON.stringify({ format_version: 1, approvals }),
  };
  const origin = repository({
    "services/lib/schema.pg": schemaOf(FAX),
    "app/names.gq": reading("$p: Person", "$p.name"),
    ...projectFile("services/lib", gate),
    ...(approvedOn === "main" && approval),
  });
  function editSettings(side) {
    const failOn = newGate.by === side ? newGate.gate : gate;
    origin.commit(projectFile("services/lib", failOn));
    if (movedBy !== side) return;
    origin.git("mv services/lib services/store");
    origin.commit(projectFile("services/store", failOn));
  }

  // Git calls it a conflict when one side adds a file to a folder that the other side moves.
  origin.git("config merge.directoryRenames true");
  origin.commit({
    // Two empty commits within one second would be the same commit, and main would hold the request.
    "notes.txt": "Only on the branch",
    "services/lib/schema.pg": schemaOf(person),
    ...(approvedOn === "topic" && approval),
  });
  origin.git("branch first");
  editSettings("topic");
  origin.git("checkout -q main");
  origin.commit({
    ...(history.mainGainsProperty && { "services/lib/schema.pg": schemaOf(FAX, "size: I32?") }),
    ...(history.mainGainsQuery && {
      "app/faxes.gq": reading("$p: Person", "$p.fax").replace(" q(", " faxes("),
    }),
  });
  editSettings("main");
  return origin;
}

/** Worked out from the history alone, so that the setups cannot all be wrong together. */
function expected({ change, gate, newGate, approvedOn, mainGainsQuery }) {
  const { verdict, losesFax } = CHANGES[change];
  const isOpen = approvedOn !== "topic";
  const fails = {
    breaking: isOpen && verdict === "breaking",
    "needs-backfill": isOpen && ["breaking", "needs-backfill"].includes(verdict),
    queries: mainGainsQuery && losesFax,
    any: verdict !== "none",
  };
  const conditions = (newGate.by === "main" ? newGate.gate : gate).split(", ");
  return { verdict, code: conditions.some((name) => fails[name]) ? 3 : 0 };
}

/** A folder of the checkout, and flags that name the schema from there wherever that is needed. */
function placeIn(checkout, number, { projectAt, extension }) {
  const home = `services/${readdirSync(`${checkout}/services`).find((name) => existsSync(`${checkout}/services/${name}/schema.pg`))}`;
  const folder = [".", home, "app", "services"][number % 4];
  const from = (file) => posix.relative(folder, file);
  const ways = [
    `--schema ${from(`${home}/schema.pg`)}`,
    `--project ${from(`${projectAt === "top" ? "." : home}/omnigraph-plan.${extension}`)}`,
    ...(projectAt === "top" || folder === home ? [""] : []),
  ];
  return [`--json ${ways[number % ways.length]}`.trim(), folder];
}

async function expectOneVerdict(history) {
  const origin = build(history);
  const jobs = await jobsFor(origin, history.isRetargeted ? "first" : "main");
  const runs = {};
  const places = history.places.values();
  for (const name of ["the command line", "the command line elsewhere"]) {
    const [flags, cwd] = placeIn(origin.root, places.next().value, history);
    runs[name] = origin.run(`schema plan --git main ${flags}`, { cwd });
  }
  for (const [name, job] of Object.entries(jobs)) {
    const runner = runnerFor(origin, job);
    runs[name] = runner.comment(...placeIn(runner.path("checkout"), places.next().value, history));
  }
  const results = await Promise.all(
    Object.entries(runs).map(async ([name, run]) => [name, await run]),
  );
  const outcomeOf = ({ code, stdout, stderr }) =>
    [0, 3].includes(code) ? { verdict: JSON.parse(stdout).verdict, code } : stderr;
  expect(Object.fromEntries(results.map(([name, result]) => [name, outcomeOf(result)]))).toEqual(
    Object.fromEntries(results.map(([name]) => [name, expected(history)])),
  );
}

const A_DROP = {
  change: "drop",
  gate: "breaking",
  newGate: { by: "nobody" },
  projectAt: "schema",
  extension: "yaml",
  places: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
};

test.each([
  [
    "main turned the gate on, and moved the folder",
    { gate: "", newGate: { by: "main", gate: "breaking" }, movedBy: "main" },
  ],
  [
    "main gained a query on a renamed property",
    { change: "rename", gate: "queries", mainGainsQuery: true, projectAt: "top" },
  ],
  [
    "a retargeted request moves the folder and loosens the gate",
    { isRetargeted: true, movedBy: "topic", newGate: { by: "topic", gate: "" } },
  ],
])("every setup fails if %s", async (_, more) => {
  expect(expected({ ...A_DROP, ...more }).code).toBe(3);
  await expectOneVerdict({ ...A_DROP, ...more });
});

const numRuns = Number(process.env.FUZZ_RUNS ?? 5);
const seed = Number(process.env.FUZZ_SEED ?? SEEDED.seed);

test(
  "every setup gives the verdict and the exit code that a history calls for",
  () =>
    fc.assert(fc.asyncProperty(HISTORIES, expectOneVerdict), { seed, numRuns, endOnFailure: true }),
  numRuns * 30_000,
);
