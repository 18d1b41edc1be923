import { renderToString } from "ink";
import { createElement } from "react";
import { Screen } from "../../../cli/review/components/Screen.js";
import { planMigration } from "../../../src/index.js";
import { widthOf } from "../../../src/support/terminal.js";
import { node } from "../../support/library.js";
import { manyDrops, opened, press } from "../../support/review.js";

const draw = (state) =>
  renderToString(createElement(Screen, { state }), { columns: state.size.columns });

test.each([
  ["the list", []],
  ["a reason", ["G", "a", "o", "k"]],
  ["the candidates", ["j", "r"]],
  ["the diff", ["d"]],
  ["the help", ["?"]],
])("%s, without colour", (_, keys) => expect(draw(press(opened(), keys))).toMatchSnapshot());

test.each([
  [80, 24],
  [160, 50],
  [30, 10],
])("wide and control characters stay inside %ix%i", (columns, rows) => {
  const plan = planMigration(
    node("x: String"),
    node("x: String", `@check(x, "${"模式📏".repeat(60)}\x1b[2J")`),
  );
  for (const keys of [[], ["d"], ["d", "l"], ["a", ..."模".repeat(200)]]) {
    const lines = draw(press(opened(plan, { columns, rows }), keys)).split("\n");
    expect(lines).toHaveLength(rows - 1);
    expect(lines.filter((line) => widthOf(line) > columns || line.includes("\x1b"))).toEqual([]);
  }
});

test("of 5,000 changes only the visible rows are drawn, and the diff starts at the change", () => {
  const screen = draw(press(opened(manyDrops(5000)), "G"));
  expect(screen.match(/breaking - /g)).toHaveLength(6);
  expect(screen).toMatch("5,000 of 5,000");
  expect(screen).toMatch("-   p999: I32");
});

test("an inherited change shows its interface", () => {
  const schema = (type) => `interface I {\n  x: ${type}\n}\nnode A implements I {}`;
  expect(draw(opened(planMigration(schema("I64"), schema("I32"))))).toMatch(
    /interface I \{\n- {3}x: \[-I64-\]\n\+ {3}x: \{\+I32\+\}/,
  );
});
