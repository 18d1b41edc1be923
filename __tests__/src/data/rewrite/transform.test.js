import { node } from "../../../support/library.js";
import { rewrite } from "../../../support/rewrite.js";
import { edgeRow, rowsOfA, valuesOfX } from "../../../support/rows.js";

test("a row returned without its id keeps it, and its edges", async () => {
  const schema = `${node("x: I32")} edge E: A -> A`;
  const transform = (row) => (row.type ? { type: row.type, data: row.data } : row);
  const { rows } = await rewrite(schema, schema, [...valuesOfX(1, 2), edgeRow("r0", "r1")], {
    transform,
  });
  expect(rows).toMatchObject([{ id: "r0" }, { id: "r1" }, { from: "r0", to: "r1" }]);
});

test("an endpoint that was left alone never finds the node that took over its id", async () => {
  const schema = `${node("x: String @key")} edge E: A -> A`;
  const keys = { r1: "r0", r2: "z" };
  const transform = (row) =>
    row.edge ? { ...row, to: "z" } : keys[row.id] ? { ...row, data: { x: keys[row.id] } } : null;
  const lines = [...valuesOfX("r0", "r1", "r2"), edgeRow("r0", "r2")];
  expect((await rewrite(schema, schema, lines, { transform })).violations).toEqual([
    "endpoint edge:E 4",
  ]);
});

test("a list may be mended in place, and one left alone still does not fit", async () => {
  const convert = (from, to, transform) =>
    rewrite(node(`x: ${from}`), node(`x: ${to}`), rowsOfA({ x: [1, 2] }), { transform });
  const padded = await convert("Vector(2)", "Vector(3)", (row) => (row.data.x.push(0), row));
  expect(padded.rows).toMatchObject([{ data: { x: [1, 2, 0] } }]);
  expect((await convert("[I32]", "[Date]", (row) => row)).violations).toEqual([
    "wrong-type node:A.x 1",
  ]);
});
