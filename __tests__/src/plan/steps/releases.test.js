import { RELEASES } from "../../../../src/engine/releases.js";
import { node, plan } from "../../../support/library.js";

const kinds = (...args) => plan(...args).steps.map(({ kind, code }) => code ?? kind);
const edge = (card) => `${node()}edge E: A -> A ${card}`;

test.each([
  [
    node("x: I32 @index"),
    node(),
    "0.13",
    ["drop_property", "unsupported_change"],
    "0.14",
    ["drop_property"],
  ],
  [node("x: I32?"), node("x: I32"), "0.14", ["OG-MF-106"], "0.15", ["require_property"]],
  [
    node("x: I32"),
    node("x: I32 @unique"),
    "0.14",
    ["unsupported_change", "unsupported_change"],
    "0.15",
    ["add_constraint"],
  ],
  [node(), edge("@card(1..)"), "0.14", ["add_type"], "0.15", ["OG-MF-107"]],
  [edge("@card(1..1)"), edge(""), "0.15", ["unsupported_change"], "0.16", ["relax_cardinality"]],
])("a release boundary: %#", (accepted, proposed, earlier, before, later, after) => {
  expect(kinds(accepted, proposed, earlier)).toEqual(before);
  expect(kinds(accepted, proposed, later)).toEqual(after);
});

test("drop steps have a mode up to 0.11", () => {
  expect(plan(node(), "", "0.11").steps).toEqual([
    { kind: "drop_type", type_kind: "node", name: "A", mode: "soft" },
  ]);
  expect(plan(node(), "", "0.12").steps).toStrictEqual([
    { kind: "drop_type", type_kind: "node", name: "A" },
  ]);
});

test("changes that share a refusal are both out of place, with one step", () => {
  const { steps, changes } = plan(node("x: I32?"), node("x: I64"));
  expect(steps).toHaveLength(1);
  expect(changes.map(({ in_place }) => in_place)).toEqual([false, false]);
});

test("each release of the table is known by its name, and the last is the default", () => {
  const names = RELEASES.map(({ name }) => name);
  expect(names.map((name) => plan("", "", `v${name}.1`).engine)).toEqual(names);
  expect(plan("", "").engine).toBe(names.at(-1));
});
