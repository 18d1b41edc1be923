// Generates valid schemas as plain data, and prints them in several layouts.
import fc from "fast-check";

export const SEEDED = { seed: 20261221, numRuns: 150 };

const NAMES = [
  "title",
  "size",
  "node",
  "enum",
  "constructor",
  "rank",
  "tags",
  "born",
  "note",
  "implements",
];
const TYPES = [
  "String",
  "Bool",
  "I32",
  "I64",
  "U64",
  "F32",
  "F64",
  "Date",
  "DateTime",
  "[String]",
  "[I64]",
  "Vector(3)",
  "Blob",
  "enum(a, b-2, 3c)",
];

const isPlain = ({ type }) => !/^(\[|Vector|Blob)/.test(type);

const properties = (names) =>
  fc.uniqueArray(
    fc.record({
      name: fc.constantFrom(...names),
      type: fc.constantFrom(...TYPES),
      optional: fc.boolean(),
      mark: fc.constantFrom("", "", "@index", "@unique"),
      description: fc.constantFrom(undefined, "plain", 'a \\"quoted\\" // node X {'),
    }),
    { selector: ({ name }) => name, maxLength: 5 },
  );

export const schemas = fc
  .record({
    shared: properties(["label", "weight"]),
    nodes: fc.array(
      fc.record({
        properties: properties(NAMES),
        keyed: fc.boolean(),
        inherits: fc.boolean(),
        constrained: fc.boolean(),
      }),
      { minLength: 1, maxLength: 4 },
    ),
    edges: fc.array(
      fc.record({
        properties: properties(NAMES),
        from: fc.nat(),
        to: fc.nat(),
        card: fc.constantFrom("", "@card(0..9)"),
      }),
      { maxLength: 3 },
    ),
  })
  .map(({ shared, nodes, edges }) => [
    { kind: "interface", name: "Shared", properties: shared },
    ...nodes.map((node, index) => ({
      ...node,
      kind: "node",
      name: `N${index}`,
      properties: node.keyed
        ? [{ name: "slug", type: "String", mark: "@key" }, ...node.properties]
        : node.properties,
    })),
    ...edges.map((edge, index) => ({
      ...edge,
      kind: "edge",
      name: `E${index}`,
      from: edge.from % nodes.length,
      to: edge.to % nodes.length,
    })),
  ]);

const hint = ({ was }) => (was ? `@rename_from("${was}")` : "");

function memberLines({ properties, constrained }) {
  const lines = properties.map((property) => {
    const { name, type, optional, mark, description } = property;
    return [
      `${name}:`,
      type + (optional ? "?" : ""),
      isPlain(property) && mark,
      description && `@description("${description}")`,
      hint(property),
    ]
      .filter(Boolean)
      .join(" ");
  });
  if (!constrained) return [lines, []];
  const plain = properties.filter(isPlain);
  const constraints = plain.flatMap(({ name, type }) =>
    type === "I32"
      ? [`@range(${name}, -5..5000)`]
      : type === "String"
        ? [`@check(${name}, "^v")`]
        : [],
  );
  return [
    lines,
    plain.length > 1
      ? [...constraints, `@unique(${plain.map(({ name }) => name).join(", ")})`]
      : constraints,
  ];
}

export function print(types, { order = (items) => items, gap = "\n  " } = {}) {
  const nodes = types.filter(({ kind }) => kind === "node");
  const declarations = types.map((type) => {
    const name =
      type.kind === "edge"
        ? `${type.name}: ${nodes[type.from].name} -> ${nodes[type.to].name}`
        : type.name;
    const header = [type.kind, name, type.card, hint(type), type.inherits && "implements Shared"]
      .filter(Boolean)
      .join(" ");
    return `${[`${header} {`, ...memberLines(type).flatMap((lines) => order(lines))].join(gap)}\n}\n`;
  });
  return order(declarations).join("\n");
}

/** Renames, with hints, each type and property that `picks` chooses. */
export function renamed(types, picks) {
  let turn = 0;
  const rename = (item) =>
    picks[turn++ % picks.length] ? { ...item, name: `${item.name}x`, was: item.name } : item;
  return types.map((type) => ({
    ...(type.kind === "interface" ? type : rename(type)),
    properties: type.properties.map(rename),
  }));
}

export const picks = fc.array(fc.boolean(), { minLength: 1, maxLength: 9 });
