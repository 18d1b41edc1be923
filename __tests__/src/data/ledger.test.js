import { toNewRow } from "../../../src/data/rewrite/transform.js";
import { rowReader } from "../../../src/data/rows/parse.js";
import { startLedger } from "../../../src/data/verify/ledger.js";
import { NEWEST } from "../../../src/engine/releases.js";
import { compile } from "../../../src/language/schema/compile.js";

const schema = compile(
  {
    name: "",
    text: 'node A { t: String? f: F64? d: Date? n: I64? l: [String]? v: Vector(1)? @embed("t") }',
  },
  NEWEST,
);

const read = (data, id = "a") =>
  toNewRow(
    rowReader(schema, { side: "proposed" }).parse(`{"type":"A","id":"${id}","data":{${data}}}`, 1),
  );

function compared(expected, actual) {
  const ledger = startLedger();
  if (expected !== undefined) ledger.expect(read(expected));
  if (actual !== undefined) ledger.check(read(actual));
  const { discrepancies, shiftedFloats } = ledger.finish(new Set(["node:A"]));
  return discrepancies[0]?.kind ?? (shiftedFloats ? "shifted" : "equal");
}

test.each([
  ['"d":"1970-01-02","n":null', '"d":1', "equal"],
  ['"t":"x","v":[]', '"t":"x","v":[0.5]', "equal"],
  ['"t":"x","v":[]', '"t":"x"', "different"],
  ['"t":"x"', '"t":"x","v":[0.5]', "different"],
  ['"v":[1]', '"v":[2]', "different"],
  ['"f":0.30000000000000004', '"f":0.3', "shifted"],
  ['"f":0.30000001', '"f":0.3', "different"],
  ['"n":9007199254740993', '"n":9007199254740992', "different"],
  ['"l":["a","b"]', '"l":["ab"]', "different"],
  ['"l":[]', "", "different"],
  ["", undefined, "missing"],
  [undefined, "", "unexpected"],
])("{%s} against {%s} is %s", (expected, actual, outcome) =>
  expect(compared(expected, actual)).toBe(outcome),
);

test("a checksum ignores the order of rows, computed vectors and a float's last bit, and nothing else", () => {
  function checksum(...rows) {
    const ledger = startLedger();
    for (const [id, data] of rows) ledger.expect(read(data, id));
    return ledger.checksums().get("node:A");
  }
  const a = ["a", '"n":1,"f":0.30000000000000004,"v":[]'];
  const b = ["b", '"n":2'];
  expect(checksum(b, ["a", '"n":1,"f":0.3,"v":[0.5]'])).toBe(checksum(a, b));
  const others = [
    [a],
    [a, ["b", '"n":3']],
    [
      ["b", a[1]],
      ["a", b[1]],
    ],
    [["a", '"n":1,"f":0.31'], b],
  ];
  expect(others.map((rows) => checksum(...rows))).not.toContain(checksum(a, b));
});
