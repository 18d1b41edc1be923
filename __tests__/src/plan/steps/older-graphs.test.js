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
