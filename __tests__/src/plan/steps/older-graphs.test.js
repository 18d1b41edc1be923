import { node, plan } from "../../../support/library.js";

const older = (properties) => `${node(properties)}edge E: A -> A { @unique(src) }`;
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test("a graph whose schema has a bare src keeps that, and names that start with _", () => {
  expect(plan(older(""), older("_x: I32?"))).toMatchObject({
    supported: true,
    readable: true,
    diagnostics: [],
  });
});

test.each([
  older("id: String?"),
  older('id: I32? @rename_from("x")'),
  `${older("x: I32?")} node B { id: I32 }`,
])(
  "it refuses a property called id, which the rebuilt graph takes once respelled: %#",
  (proposed) => {
    const { supported, route } = plan(older("x: I32?"), proposed);
    expect([supported, route.kind, route.steps[0].action]).toEqual([false, "rebuild", "respell"]);
  },
);

test("a new graph still refuses a bare src", () => {
  expect(plan(node(), older("")).readable).toBe(false);
});

test("an accepted range with no minimum may be stored as one", () => {
  const schema = node("x: I32 @range(x, ..10)");
  expect(plan(schema, schema).diagnostics).toMatchObject([
    {
      code: "range-may-be-minimum",
      file: "accepted.pg",
      message: expect.stringContaining('write "10.."'),
    },
  ]);
});

test("requiring an interface's property warns of the crash", () => {
  const schema = (mark) => `interface I { x: I32${mark} }\nnode A implements I {}`;
  expect(["0.14", "0.15"].map((engine) => codes(plan(schema("?"), schema(""), engine)))).toEqual([
    [],
    ["apply-may-crash"],
  ]);
});

test.each([
  ["_score: F32?", ""],
  ["_distance: F32?", ""],
  ["__id: I32?", ""],
  ...["from", "to", "__src", "__dst"].map((name) => ["", `${name}: I32?`]),
])("a graph of any age refuses %j on a node and %j on an edge", (onNode, onEdge) => {
  const proposed = older(onNode).replace("@unique", `${onEdge} @unique`);
  expect(["0.10", "0.11"].map((engine) => plan(older(""), proposed, engine).readable)).toEqual([
    true,
    false,
  ]);
});

test("a key that repeats a member is refused from 0.11", () => {
  const proposed = `${node()} node B { k: I32 @key(k, k) }`;
  expect(["0.10", "0.11"].map((engine) => plan(node(), proposed, engine).readable)).toEqual([
    true,
    false,
  ]);
});

test("a bound outside I64 is the decimal that the engine stored for it", () => {
  const bounded = (max) => node("x: U64", `@range(x, 0..${max})`);
  const accepted = bounded("18446744073709551615");
  expect(plan(accepted, accepted).diagnostics[0].message).toMatch("0..18446744073709552000.0");
  expect(plan(accepted, bounded("18446744073709552000.0"))).toMatchObject({
    verdict: "none",
    readable: true,
  });
  expect(plan(bounded("9"), bounded("9.0")).verdict).not.toBe("none");
});
