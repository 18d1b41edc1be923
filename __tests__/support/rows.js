/** A line for each row of the type A, with ids r0, r1 and so on. Text stands for raw JSON. */
export const rowsOfA = (...rows) =>
  rows.map(
    (data, index) =>
      `{"type":"A","id":"r${index}","data":${typeof data === "string" ? data : JSON.stringify(data)}}`,
  );

export const valuesOfX = (...values) =>
  rowsOfA(...values.map((x) => (typeof x === "bigint" ? `{"x":${x}}` : { x })));

export const edgeRow = (from, to, rest) => JSON.stringify({ edge: "E", from, to, ...rest });
