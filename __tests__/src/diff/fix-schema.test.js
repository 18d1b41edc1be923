import { fixSchema } from "../../../src/diff/fix-schema.js";
import { findRelease } from "../../../src/engine/releases.js";
import { compile } from "../../../src/language/schema/compile.js";
import { diagnose, fixture, node, plan } from "../../support/library.js";

function fix(text, engine = "0.17") {
  const release = findRelease(engine);
  return fixSchema(compile({ name: "a.pg", text }, release), release).source.text;
}

test.each([
  [
    node("t: String", "v: Vector(4) @embed(source: t)"),
    node("t: String", 'v: Vector(4) @embed("t")'),
  ],
  [
    node('@description("d") // why', "x: I32"),
    'node A @description("d") {\n  // why\n  x: I32\n}\n',
  ],
  [
    node("x: I32", '@description("d")', '@instruction("i")'),
    'node A @description("d") @instruction("i") {\n  x: I32\n}\n',
  ],
  [
    "interface I {}\nnode A implements I @rename_from(B) {}",
    'interface I {}\nnode A @rename_from("B") implements I {}',
  ],
  [
    'node A {}\nedge E: A -> A @description("d") @card(1..*)',
    'node A {}\nedge E: A -> A @card(1..) @description("d")',
  ],
  [
    'node A {}\nedge E: A -> A { @description("d") @card(0..1) @unique(src, dst) }',
    'node A {}\nedge E: A -> A @card(0..1) @description("d") { @unique(@src, @dst) }',
  ],
  [node("x: I64", "@range(x, 0..9_000) @index"), node("x: I64 @index", "@range(x, 0..9000)")],
  ["node A {x: enum(a, b,),y:\u00a0I32}", "node A {x: enum(a, b) y: I32}"],
  [
    node("x: String", '@check(x, "\\d\\n # \u00a0")'),
    node("x: String", '@check(x, "\\\\d\\n # \u00a0")'),
  ],
])("%j", (written, fixed) => {
  expect(fix(written)).toBe(fixed);
  expect(diagnose(fixed)).toEqual([]);
});

test("the spelling is the chosen release's", () => {
  expect(fix("node A {}\nedge E: A -> A { @index(@src) }", "0.10")).toMatch("@index(src)");
});

test("a fixed file means the same as before", () => {
  for (const { source } of fixture("schemas.jsonl").filter(
    ({ outcome }) => outcome === "warning",
  )) {
    expect(plan(source, fix(source)).changes).toEqual([]);
  }
});
