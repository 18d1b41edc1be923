// Writes the benchmark's schemas and exports.
import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TYPES = ["String", "I64?", "enum(a, b, c)", "[String]?", "DateTime @index", "F64?"];
export const PROPERTIES = 18;
export const gainsProperty = (i) => i % 10 === 0;
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Pairs of a node and an edge, 24 lines each. `extra` gives a node one more line. */
function pairs(count, { extra = () => [], suffix = "" } = {}) {
  const body = [
    "slug: String @key",
    ...times(PROPERTIES, (j) => `p${j}: ${TYPES[j % TYPES.length]}`),
  ];
  const name = (i) => `T${i % count}${suffix}`;
  const lines = (i) => [
    `node ${name(i)} @description("Type ${i}") {`,
    ...[...body, ...extra(i)].map((line) => `  ${line}`),
    "}",
    `edge E${i}${suffix}: ${name(i)} -> ${name(i + 1)} @card(0..1) {`,
    "  since: Date?",
    "}\n",
  ];
  return times(count, (i) => lines(i).join("\n")).join("");
}

function sources(folder, name, accepted, proposed) {
  return Object.entries({ accepted, schema: proposed }).flatMap(([option, text]) => {
    const path = join(folder, `${name}-${option}.pg`);
    writeFileSync(path, text);
    return [`--${option}`, path];
  });
}

/** Schemas in which every tenth node gains an optional property. */
export const edited = (folder, count) =>
  sources(
    folder,
    `edited${count}`,
    pairs(count),
    pairs(count, { extra: (i) => (gainsProperty(i) ? ["extra: String?"] : []) }),
  );

/** Schemas in which every type is renamed without a hint. */
export const renamed = (folder, count) =>
  sources(folder, `renamed${count}`, pairs(count), pairs(count, { suffix: "Next" }));

/** Files of 25 queries each, four reads to one write, over the 50 pairs. */
export function storedQueries(folder, count) {
  const query = (i) => {
    const type = i % 50;
    return i % 5 === 0
      ? `query q${i}($slug: String, $n: I64?) {\n  update T${type} set { p1: $n } where slug = $slug\n}\n`
      : `query q${i}($slug: String) @description("Query ${i}") {
  match {
    $a: T${type} { slug: $slug }
    $a e${type} $b
    $b.p1 > ${i}
  }
  return { $b.slug, $b.p${i % PROPERTIES}, $a.p4 as at }
  order { $b.slug desc }
  limit 20
}\n`;
  };
  const path = join(folder, `queries${count}`);
  mkdirSync(path, { recursive: true });
  for (let file = 0; file < count / 25; file++)
    writeFileSync(join(path, `${file}.gq`), times(25, (i) => query(file * 25 + i)).join(""));
  return ["--queries", path, "--fail-on", "queries"];
}

export function writeRows(path, count, rowAt) {
  const file = openSync(path, "w");
  for (let start = 0; start < count; start += 10_000)
    writeFileSync(file, times(10_000, (i) => `${JSON.stringify(rowAt(start + i))}\n`).join(""));
  closeSync(file);
  return path;
}

const person = (i) => ({
  type: "Person",
  id: `person-${i}`,
  data: {
    slug: `person-${i}`,
    name: `Name of number ${i}`,
    email: i % 100 ? `person${i}@example.com` : undefined,
    age: i % 90,
    status: ["active", "away", "gone"][i % 3],
    joined: `20${10 + (i % 15)}-0${1 + (i % 9)}-1${i % 10}`,
  },
});

const people = (name, lines, edge = "Person") => `node ${name} {
  slug: String @key
  joined: Date
  ${lines.join("\n  ")}
}
edge Knows: ${edge} -> ${edge} { weight: F64? }
`;

const PEOPLE = people("Person", [
  "name: String",
  "email: String?",
  "age: I32",
  "status: enum(active, away, gone)",
]);

/** Inputs for one required, one range and one unique check, on rows that are all nodes. */
export function evidence(folder, rows) {
  const proposed = PEOPLE.replace("String?", "String @unique").replace(
    "I32",
    "I32 @range(age, 0..80)",
  );
  return {
    sources: sources(folder, "evidence", PEOPLE, proposed),
    data: writeRows(join(folder, "nodes.jsonl"), rows, person),
  };
}

/**
 * Inputs for a conversion with a type and a property renamed, a fill, a map, a widening, a range and a
 * unique check.
 */
export function conversion(folder, rows) {
  const lines = [
    'full_name: String @rename_from("name")',
    "email: String? @unique",
    "age: I64 @range(age, 0..150)",
    "status: enum(active, gone)",
    "tier: I32",
  ];
  const proposed = people('Member @rename_from("Person")', lines, "Member");
  // The edges come first, which is the harder order.
  const half = rows / 2;
  const knows = (i) => ({
    edge: "Knows",
    id: `knows-${i}`,
    from: `person-${i}`,
    to: `person-${(i * 7919) % half}`,
    data: { weight: (i % 1000) / 1000 },
  });
  return {
    sources: [
      ...sources(folder, "conversion", PEOPLE, proposed),
      "--fill",
      "Member.tier=1",
      "--map",
      "Member.status:away=gone",
    ],
    data: writeRows(join(folder, "graph.jsonl"), rows, (i) =>
      i < half ? knows(i) : person(i - half),
    ),
  };
}
