// A rehearsal compares what the real engine answers before and after. ENGINE_CORPUS names a folder of data
// sets, as for the interruptions. Those that have a folder `queries` are replayed too.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { IN_PLACE, REBUILT, withTwoGraphs } from "../../support/cluster.js";
import { ENGINES, withGraph } from "../../support/engine.js";

const [engine] = ENGINES;

const SCHEMA = `node Person {
  slug: String @key
  bio: String? @index
  state: enum(here, away)?
  age: I32?
  weight: F32?
  debt: F64?
  big: I64?
  born: Date?
  seen: DateTime?
  tags: [String]?
  vec: Vector(2)? @embed("bio") @index
}
node Note { text: String }
node Tag { name: String @key }
edge Knows: Person -> Person { since: I32? }
edge Wrote: Person -> Note
`;

const person = (n) =>
  JSON.stringify({
    type: "Person",
    data: {
      slug: `p${n}`,
      bio: `Runs ${["Marathons", "Bakeries", "Libraries"][n % 3]}`,
      state: n % 4 ? "here" : "away",
      age: n % 5 ? 30 + (n % 3) : null,
      weight: 0.1 * (n % 4),
      debt: 1 / (n + 3),
      big: "BIG",
      born: `2000-01-0${1 + (n % 2)}`,
      seen: "2020-01-01T00:00:00.500Z",
      tags: n % 2 ? ["odd"] : [],
      vec: [
        [1, 0],
        [0, 1],
        [0, -1],
        [0.3, 0.7],
      ][n % 4],
    },
  }).replace('"BIG"', `900719925474099${n % 10}`);

const ROWS = [
  ...Array.from({ length: 12 }, (_, n) => person(n)),
  { type: "Note", data: { id: "n1", text: "one" } },
  { type: "Tag", data: { name: "t" } },
  ...[1, 2, 3].map((n) => ({ edge: "Knows", from: "p7", to: `p${n}`, data: { since: n } })),
  { edge: "Wrote", from: "p5", to: "n1" },
];

const read = (name, parameters, match, items, rest = "") =>
  `query ${name}(${parameters}) { match { ${match} } return { ${items} } ${rest} }\n`;
const P = "$p: Person";

const QUERIES = {
  everyone: ["", P, "$p, $p.state, $p.weight, $p.debt, $p.big, $p.born, $p.seen, $p.tags"],
  any_three: ["", P, "$p.slug", "limit 3"],
  tied: ["", P, "$p.slug", "order { $p.age desc } limit 2"],
  totals: ["", P, "$p.state, sum($p.debt) as total, count($p) as n", "order { n desc }"],
  past: ["", `${P} $p.seen < now()`, "$p.slug"],
  by_state: ["$s: String", "$p: Person { state: $s }", "$p.slug"],
  between: ["$a: Date, $b: Date", `${P} $p.born > $a $b > $p.born`, "$p.slug"],
  by_big: ["$n: I64", "$p: Person { big: $n }", "$p.slug"],
  tagged: ["$t: String", `${P} $p.tags contains $t`, "$p.slug"],
  friends: ["$s: String", "$p: Person { slug: $s } $p $k:knows $f", "$f.slug, $k.since"],
  strangers: ["$s: String", `${P} not { $p knows $f $f.slug = $s }`, "$p.slug"],
  notes: ["$s: String", "$p: Person { slug: $s } $p wrote $n", "$n, $n.text"],
  found: ["$q: String", `${P} search($p.bio, $q)`, "$p.slug"],
  similar: ["$q: String", P, "$p.slug", "order { nearest($p.vec, $q) } limit 4"],
};
const RANKED = {
  best: ["$q: String", P, "$p.slug", "order { bm25($p.bio, $q) } limit 2"],
  fused: [
    "$q: String",
    P,
    "$p.slug",
    "order { rrf(nearest($p.vec, $q), bm25($p.bio, $q)) } limit 2",
  ],
};
const OTHERS = [
  read("nobody", "", '$p: Person { slug: "x" }', "count($p) as n"),
  read("tags", "", "$t: Tag", "$t.name"),
  'query leave() { delete Person where slug = "p1" }\n',
];

function rehearsing(proposed, files) {
  const text = Object.entries({ ...QUERIES, ...RANKED }).map(([name, parts]) =>
    read(name, ...parts),
  );
  const space = withGraph(engine, SCHEMA, ROWS, {
    "schema.pg": proposed,
    "queries/q.gq": [...text, ...OTHERS].join(""),
    ...files,
  });
  space.sh(`engine optimize ${space.at()}`);
  const command = `schema migrate --schema schema.pg ${space.at()} --rehearse`;
  // A real provider has no key here, so a query that asked one would be skipped.
  const env = { OMNIGRAPH_EMBED_PROVIDER: "" };
  const answers = async (flags = "") => (await space.json(command + flags, { env })).answers;
  return { ...space, command, answers };
}

const namesOf = (queries) => queries.map(({ name }) => name);
const ADDED = SCHEMA.replace("age:", "shoe: I32?\n  age:");
const transform = (body) => ({ "t.mjs": `export default (row) => { ${body}; return row; };` });

const RENAMED = ADDED.replace(/\bPerson\b/g, "Human")
  .replace("node Human", 'node Human @rename_from("Person")')
  .replace("state: enum(here, away)?", 'place: enum(here, away)? @rename_from("state")')
  .replace("Knows: Human -> Human", 'Meets: Human -> Human @rename_from("Knows")');

test.each([
  ["renames that the queries lack", RENAMED, ""],
  ["a load that reorders the rows", ADDED, " --transform t.mjs"],
  [
    "a rebuild with wider types",
    SCHEMA.replace("age: I32", "age: I64").replace("weight: F32", "weight: F64"),
    "",
  ],
])("%s give no difference", async (_, proposed, flags) => {
  const space = rehearsing(proposed, transform("if (/p[137]/.test(row.id)) row.data.shoe = 1"));
  const { different, skipped } = await space.answers(flags);
  const unranked = namesOf(skipped).filter((name) => !(name in RANKED));
  expect([different, unranked]).toEqual([[], ["leave", "nobody"]]);
});

test("a transform that changes a filtered value is caught, and only the terminal shows values", async () => {
  const space = rehearsing(ADDED, transform('if (row.id === "p8") row.data.state = "here"'));
  const answers = await space.answers(" --transform t.mjs");
  expect(namesOf(answers.different)).toEqual(["everyone", "totals", "by_state"]);
  expect(answers.different[2]).toMatchObject({
    line: 6,
    message: "It gives 3 rows before and 2 after.",
  });
  expect(JSON.stringify(answers)).not.toMatch(/away|p8/);
  const { code, stdout } = await space.run(`${space.command} --transform t.mjs`);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/\$s = "away"\s+Before: p.slug = "p8"/),
  ]);
  expect(space.sh("ls *-migration/rehearsal-*/run-1")).not.toMatch("replay");
});

test("a reversed edge between nodes of one type is caught", async () => {
  const { different } = await rehearsing(ADDED).answers(" --reverse Knows");
  expect(namesOf(different)).toEqual(["friends", "strangers"]);
});

test("an engine that skips optimize is caught", async () => {
  const space = rehearsing(ADDED);
  space.write("before-engine", 'if [ "$1" = optimize ]; then echo "{}"; exit; fi');
  expect(namesOf((await space.answers()).different)).toContain("found");
});

test("vectors from the mock provider are no difference", async () => {
  const space = rehearsing(ADDED, transform('if (row.id === "p1") row.data.bio += " too"'));
  const { different, skipped } = await space.answers(" --transform t.mjs");
  expect([different, skipped.find(({ name }) => name === "similar").message]).toEqual([
    [],
    expect.stringMatching("mock provider"),
  ]);
});

test.each([
  ["in place", IN_PLACE],
  ["to a new root", REBUILT],
])("a cluster's stored queries are replayed %s", async (_, change) => {
  const space = withTwoGraphs(engine);
  await space.proposeSaved(change);
  space.write("c/queries/items.gq", read("items", "", "$i: Item", "$i.price"));
  const { graphs } = await space.json("schema migrate --rehearse");
  expect([namesOf(graphs.shop.answers.different), graphs.crm.answers.same]).toEqual([["items"], 1]);
});

const corpus = process.env.ENGINE_CORPUS;
const projects = (corpus ? readdirSync(corpus) : []).filter((name) =>
  ["data.jsonl", "queries"].every((part) => existsSync(join(corpus, name, part))),
);

for (const name of projects)
  test(`renames and an added property give no difference in ${name}`, async () => {
    const folder = join(corpus, name);
    const newest = readdirSync(folder).findLast((file) => file.endsWith(".pg"));
    const schema = readFileSync(join(folder, newest), "utf8");
    const rows = readFileSync(join(folder, "data.jsonl"), "utf8").split("\n");
    const space = withGraph(engine, schema, rows, { "schema.pg": schema });
    cpSync(join(folder, "queries"), space.path("queries"), { recursive: true });
    space.sh(
      `chmod -R u+w queries; OMNIGRAPH_MAINTENANCE_CONCURRENCY=1 engine optimize ${space.at()}`,
    );

    const queries = space.sh("cat queries/*.gq");
    const uses = (type) => queries.split(new RegExp(`: ${type}\\b`)).length;
    const [first, second] = Array.from(schema.matchAll(/^node (\w+)/gm), ([, type]) => type).sort(
      (a, b) => uses(b) - uses(a),
    );
    const [, edge] = new RegExp(`^edge (\\w+): ${first} `, "m").exec(schema);
    for (const names of [`${first}.name label`, `${first} Renamed`, `edge:${edge} Leads`])
      space.sh(`omnigraph schema rename ${names} --schema schema.pg ${space.at()}`);
    const body = new RegExp(`^node ${second}\\b.*\\{`, "m");
    space.write("schema.pg", space.read("schema.pg").replace(body, "$&\n  added: I32?"));

    const results = [];
    for (let run = 0; run < 3; run++)
      results.push(
        (await space.json(`schema migrate --schema schema.pg ${space.at()} --rehearse`)).answers,
      );
    const [{ compared, different, skipped }] = results;
    const reads = compared + skipped.filter(({ message }) => !/mutation/.test(message)).length;
    process.stderr.write(`${name}: ${compared} of ${reads} read queries are compared.\n`);
    expect([different, results[1], results[2]]).toEqual([[], results[0], results[0]]);
    expect(compared / reads).toBeGreaterThanOrEqual(2 / 3);
  }, 3_600_000);
