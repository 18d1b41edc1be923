import { planMigration } from "../../../../src/index.js";
import { node, plan } from "../../../support/library.js";

const suggested = (...args) =>
  plan(...args)
    .suggestions.filter(({ sure }) => sure !== false)
    .map(({ entity, rename_from }) => `${rename_from} to ${entity}`);

test.each([
  ["name: String", "full_name: String"],
  ["createdAt: DateTime", "created_at: DateTime"],
  ["adress: String?", "address: String?"],
  ["qty: I32", "quantity: I64"],
  ["state: enum(open, done)", "phase: enum(open, done)"],
  ["slug: String @key", "handle: String @key"],
  ['a: I32 @description("Pages read")', 'b: I32 @description("Pages read")'],
])("%s to %s is suggested, and stays breaking", (before, after) => {
  const { suggestions, verdict } = plan(node(before), node(after));
  expect(suggestions).toEqual([
    { entity: `node:A.${after.split(":")[0]}`, rename_from: before.split(":")[0] },
  ]);
  expect(verdict).toBe("breaking");
});

test.each([
  ["nickname: String?", "phone: String?"],
  ["start_date: Date", "end_date: Date"],
  ["created_at: DateTime", "updated_at: DateTime"],
  ["owner: String", "owner_count: I32"],
  ["line1: String", "line2: String"],
])("%s to %s is not", (before, after) => expect(suggested(node(before), node(after))).toEqual([]));

test("a node is known by its properties, or by its edges", () => {
  const body = "{ slug: String @key email: String karma: I32 }";
  expect(suggested(`node User ${body}`, `node Account ${body}`)).toEqual(["User to node:Account"]);
  const tagged = (name) => `node A {}\nnode ${name} { slug: String @key }\nedge Has: A -> ${name}`;
  expect(suggested(tagged("Tag"), tagged("Label"))).toEqual(["Tag to node:Label"]);
});

test("nodes that share only commonplace properties are unrelated", () => {
  const body = "{ slug: String @key name: String }";
  expect(suggested(`node Tag ${body}`, `node Invoice ${body}`)).toEqual([]);
});

test("a node's rename carries into edges and properties", () => {
  const schema = (name, plural) =>
    `node A { past_${plural}: [String] }\nnode ${name} { vat: String staff: I32 }\nedge For${name}: A -> ${name}`;
  expect(suggested(schema("Company", "companies"), schema("Firm", "firms"))).toEqual([
    "past_companies to node:A.past_firms",
    "Company to node:Firm",
    "ForCompany to edge:ForFirm",
  ]);
});

test("edges need the same endpoints and more", () => {
  const schema = (edge) => `node A {}\nnode B {}\nedge ${edge}`;
  expect(suggested(schema("Likes: A -> B"), schema("Owns: A -> B"))).toEqual([]);
  expect(suggested(schema("Owns: A -> B"), schema("OwnsItem: B -> A"))).toEqual([]);
  expect(suggested(schema("Owns: A -> B"), schema("OwnsItem: A -> B"))).toEqual([
    "Owns to edge:OwnsItem",
  ]);
});

test("an inherited property is suggested once, in its interface", () => {
  const schema = (name) => `interface I { ${name}: String }\nnode A implements I {}`;
  expect(suggested(schema("name"), schema("full_name"))).toEqual(["name to interface:I.full_name"]);
});

test("among hundreds of renames each finds its own", () => {
  const schema = (prefix) =>
    Array.from({ length: 200 }, (_, i) => `node ${prefix}${i} { a: I32 b: Date }`).join("\n");
  expect(suggested(schema("Old"), schema("New"))).toEqual(
    Array.from({ length: 200 }, (_, i) => `Old${i} to node:New${i}`),
  );
});

test("a property of the same type in the same place is suggested, as less sure", () => {
  const before = node("a: I32", "phone: String?", "z: I32");
  expect(plan(before, node("a: I32", "mobile: String?", "z: I32")).suggestions).toEqual([
    { entity: "node:A.mobile", rename_from: "phone", sure: false },
  ]);
  expect(plan(before, node("a: I32", "z: I32", "mobile: String?")).suggestions).toEqual([]);
  expect(plan(before, node("a: I32", "mobile: Date?", "z: I32")).suggestions).toEqual([]);
});

test("after a revert, the accepted schema's hints give the way back", () => {
  const accepted = 'node Zed @rename_from("A") { mobile: I32 @rename_from("phone") x: Date }';
  expect(suggested(accepted, "node A { x: Date phone: I32 }")).toEqual([
    "Zed to node:A",
    "mobile to node:A.phone",
  ]);
});

test("a hint is shown as the whole line", () => {
  const { suggestions } = planMigration(
    node("slug: String @key"),
    node("handle: String @key // id"),
  );
  expect(suggestions[0].declaration).toBe('handle: String @rename_from("slug") @key // id');
});

test("one enum value replaced by one other goes into --map", () => {
  const { route } = plan(node("s: enum(open, done)"), node("s: enum(open, closed)"), "0.10");
  expect(route.steps.map(({ command }) => command).join()).toMatch("--map A.s:done=closed");
});
