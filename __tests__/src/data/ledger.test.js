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

function compared(expected, actual) {
  const ledger = startLedger(new Set([schema.types.node.get("A").properties.get("v")]));
  const read = (data) =>
    toNewRow(
      rowReader(schema, { side: "proposed" }).parse(`{"type":"A","id":"a","data":{${data}}}`, 1),
    );
  if (expected !== undefined) ledger.expect(read(expected));
  if (actual !== undefined) ledger.check(read(actual));
  const { discrepancies, shiftedFloats } = ledger.finish();
  return discrepancies[0]?.kind ?? (shiftedFloats ? "shifted" : "equal");
}

test.each([
  ['"d":"1970-01-02","n":null', '"d":1', "equal"],
  ['"t":"x"', '"t":"x","v":[0.5]', "equal"],
  ['"t":"x"', '"t":"x"', "different"],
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
