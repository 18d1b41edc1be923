// Generates valid rows, in the modern form, for the schemas of schemas.js.
import fc from "fast-check";
import { schemas } from "./schemas.js";

/** JSON text. Each value of a property is another, so that every @unique holds. */
const VALUES = {
  String: (n) => JSON.stringify(`v${n} "é\\\n😀`),
  Bool: (n) => String(n % 2 === 0),
  I32: (n) => String(n),
  I64: (n) => String(-(2n ** 63n) + BigInt(n)),
  U64: (n) => String(2n ** 64n - 1n - BigInt(n)),
  F32: (n) => String(n + 0.5),
  F64: (n) => String(n + 0.1),
  Date: (n) => `"2024-02-1${n}"`,
  DateTime: (n) => `"2024-02-29T23:59:59.00${n}"`,
  "[String]": (n) => `["${n}",""]`,
  "[I64]": (n) => `[${n},9007199254740993]`,
  "Vector(3)": (n) => `[${n},0.25,-1e-7]`,
  Blob: (n) => `"base64:AAA${n}"`,
  "enum(a, b-2, 3c)": (n) => ['"a"', '"b-2"'][n],
};

// A Bool has no third distinct value.
const ROWS = [0, 1];

function linesOf(types, gaps) {
  let turn = 0;
  const nodes = types.filter(({ kind }) => kind === "node");
  const idOf = (type, n) => (type.keyed ? VALUES.String(n) : `"${type.name}-${n}"`);
  return types
    .filter(({ kind }) => kind !== "interface")
    .flatMap((type) =>
      ROWS.map((n) => {
        const data = [...type.properties, ...(type.inherits ? types[0].properties : [])]
          .filter(({ optional }) => !optional || gaps[turn++ % gaps.length])
          .map(({ name, type: held }) => `"${name}":${VALUES[held](n)}`);
        const head =
          type.kind === "node"
            ? `"type":"${type.name}","id":${idOf(type, n)}`
            : `"edge":"${type.name}","id":${idOf(type, n)},"from":${idOf(nodes[type.from], n)},"to":${idOf(nodes[type.to], 0)}`;
        return `{${head},"data":{${data}}}`;
      }),
    );
}

export const graphs = fc
  .tuple(schemas, fc.array(fc.boolean(), { minLength: 1 }))
  .map(([types, gaps]) => ({ types, lines: linesOf(types, gaps) }));
