// The tools that the planner is compared with, and the benchmark's pairs in their languages.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gainsProperty, PROPERTIES, times } from "./inputs.mjs";

const PACKAGES = ["@graphql-inspector/cli@7.0.0", "graphql@16.15.0", "@bufbuild/buf@1.76.0"];
const HOME = fileURLToPath(new URL("../node_modules/.cache/peers", import.meta.url));

function installed(path) {
  const file = join(HOME, "node_modules", path);
  const flags = ["--prefix", HOME, "--ignore-scripts", "--no-audit", "--no-fund", "--silent"];
  if (!existsSync(file)) execFileSync("npm", ["install", ...flags, ...PACKAGES]);
  return file;
}

/** The same six kinds of property as in the `.pg` pairs. Each node has an enum of its own. */
const fields = (kinds) => times(PROPERTIES, (j) => [`p${j}`, kinds[j % kinds.length]]);

function graphqlPair(i, count, hasExtra) {
  const kinds = ["String!", "Int", `Kind${i}!`, "[String!]", "DateTime!", "Float"];
  const all = [["slug", "ID!"], ...fields(kinds), ...(hasExtra ? [["extra", "String"]] : [])];
  return `${i === 0 ? "scalar DateTime\nscalar Date\ntype Query { first: T0 }\n" : ""}enum Kind${i} { a b c }
"Type ${i}"
type T${i} {\n${all.map(([name, kind]) => `  ${name}: ${kind}\n`).join("")}}
type E${i} { from: T${i}! to: T${(i + 1) % count}! since: Date }\n`;
}

function protobufPair(i, count, hasExtra) {
  const kinds = ["string", "optional int64", "Kind", "repeated string", "int64", "optional double"];
  const all = [
    ["slug", "string"],
    ...fields(kinds),
    ...(hasExtra ? [["extra", "optional string"]] : []),
  ];
  return `${i === 0 ? 'syntax = "proto3";\npackage bench;\n' : ""}// Type ${i}
message T${i} {
  enum Kind { A = 0; B = 1; C = 2; }
${all.map(([name, kind], at) => `  ${kind} ${name} = ${at + 1};\n`).join("")}}
message E${i} { T${i} from = 1; T${(i + 1) % count} to = 2; optional int32 since = 3; }\n`;
}

/** Writes the accepted and the proposed file, and returns their folders. */
function writeBoth(folder, file, count, pair) {
  return [false, true].map((isProposed) => {
    const side = join(folder, `${file}-${count}-${isProposed ? "proposed" : "accepted"}`);
    mkdirSync(side, { recursive: true });
    const pairs = times(count, (i) => pair(i, count, isProposed && gainsProperty(i)));
    writeFileSync(join(side, file), pairs.join(""));
    return side;
  });
}

export function graphqlInspector(folder, count) {
  const sides = writeBoth(folder, "schema.graphql", count, graphqlPair);
  return {
    name: "`graphql-inspector diff`",
    args: [
      installed("@graphql-inspector/cli/cjs/index.js"),
      "diff",
      ...sides.map((side) => join(side, "schema.graphql")),
    ],
  };
}

/** Runs buf's own binary, without the Node launcher that its package puts in front. */
export function buf(folder, count) {
  const [accepted, proposed] = writeBoth(folder, "schema.proto", count, protobufPair);
  const arch = process.platform === "linux" && process.arch === "arm64" ? "aarch64" : process.arch;
  return {
    name: "`buf breaking`",
    program: installed(`@bufbuild/buf-${process.platform}-${arch}/bin/buf`),
    args: ["breaking", proposed, "--against", accepted],
  };
}
