import fc from "fast-check";
import { findRelease, NEWEST } from "../../../src/engine/releases.js";
import { checkQueries } from "../../../src/index.js";
import { parseQueries } from "../../../src/language/query/syntax/parse.js";
import { compile } from "../../../src/language/schema/compile.js";
import { allTypes, entityOf } from "../../../src/language/schema/model.js";
import { renameInQueries } from "../../../src/plan/rename/in-queries.js";
import { renameEntity } from "../../../src/plan/rename/renaming.js";
import { parseEntityName, renamedTo } from "../../../src/plan/rename/target.js";
import { InputError, UsageError } from "../../../src/support/errors.js";
import { node, plan } from "../../support/library.js";
import { HARBOUR, queryCases, reading, writing } from "../../support/queries.js";
import { SEEDED } from "../../support/schemas.js";

const SCHEMA = `${HARBOUR}edge Escorts: Boat -> Boat { note: String? @unique(@src, note) }\n`;
const NAMES = {
  type: ["Vessel", "In", "Not", "Boat", "Tows", "TOWS", "True", "Contains", "String"],
  property: ["label", "in", "not", "true", "count", "from", "id", "name", "note", "date"],
};
const ENTITIES = allTypes(compile({ name: "", text: SCHEMA }, NEWEST)).flatMap((type) => [
  entityOf(type),
  ...Array.from(type.properties.keys(), (name) => entityOf(type, name)),
]);

function renamed(schema, texts, entity, to, release, accepted) {
  const subject = {
    proposed: compile({ name: "s.pg", text: schema }, release),
    accepted: accepted && { name: "old.pg", text: accepted },
    engine: { release },
  };
  const old = parseEntityName(entity);
  const renaming = renameEntity(subject, old, renamedTo(old, to));
  const files = texts.map((text, index) => ({ source: { name: String(index), text } }));
  const result = renameInQueries([{ renaming, release, queries: { files, unread: [] } }]);
  return {
    schema: renaming.result.source.text,
    keys: result.keys,
    left: result.left,
    texts: texts.map(
      (text, index) =>
        result.files.find(({ after }) => after.name === String(index))?.after.text ?? text,
    ),
  };
}

const isValid = (schema, text, engine) =>
  checkQueries(schema, text, { engine }).every(({ severity }) => severity !== "error");

const EXTRA = [
  reading('$a: Boat $a $e:(tows | escorts) $b $e.@type = "Tows"', "$e.note, $b.name"),
  reading('$a: Boat $a "tows" $b', "$a.length, $b.draught as length"),
  writing("delete Boat where length > 3 and afloat = true"),
];

test.each(["0.10", "0.17"])(
  "in %s a rename keeps every valid query valid or refuses, and can be taken back",
  (engine) => {
    const release = findRelease(engine);
    const valid = [...queryCases().map(({ query }) => query), ...EXTRA].filter((text) =>
      isValid(SCHEMA, text, engine),
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(
        fc.subarray(valid),
        fc.constantFrom(...ENTITIES),
        fc.nat(),
        (texts, entity, pick) => {
          const pool = entity.includes(".") ? NAMES.property : NAMES.type;
          const [to, from] = [pool[pick % pool.length], /\w+$/.exec(entity)[0]];
          let there;
          try {
            there = renamed(SCHEMA, texts, entity, to, release, SCHEMA);
          } catch (thrown) {
            if (!(thrown instanceof InputError || thrown instanceof UsageError)) throw thrown;
            outcomes.add("refused");
            return;
          }
          const changed = there.texts.filter((text, index) => text !== texts[index]);
          outcomes.add(changed.length > 0 ? "rewritten" : "untouched");
          expect(there.texts.filter((text) => !isValid(there.schema, text, engine))).toEqual([]);
          const rules = plan(SCHEMA, there.schema, engine).changes.map(({ rule }) => rule);
          expect(rules.filter((rule) => !/-renamed$|^interface-edited$/.test(rule))).toEqual([]);

          const back = renamed(
            there.schema,
            there.texts,
            entity.replace(/\w+$/, to),
            from,
            release,
            SCHEMA,
          );
          // An edge that passes through a reserved name loses quotes that it did not need.
          const fold = (text) =>
            entity.startsWith("edge") ? text.toLowerCase().replaceAll('"', "") : text;
          expect(back.texts.map(fold)).toEqual(texts.map(fold));
          expect(back.schema).toBe(SCHEMA);
        },
      ),
      { ...SEEDED, numRuns: 300 },
    );
    expect([...outcomes].sort()).toEqual(["refused", "rewritten", "untouched"]);
  },
  120_000,
);

test("types are resolved, and interfaces followed", () => {
  const text = reading(
    "$b: Boat $l: Log $b mooredAt $p $b.name = $p.name",
    "$b.name, $l.body as name",
  );
  const { texts, schema, keys } = renamed(SCHEMA, [text], "Boat.name", "label", NEWEST);
  expect(texts).toEqual([text.replaceAll(".name", ".label")]);
  expect(schema).toBe(SCHEMA.replace("name: String", 'label: String @rename_from("name")'));
  expect(keys).toMatchObject([{ from: "b.name", to: "b.label" }]);
});

test("constraints and @embed follow, and comments stay", () => {
  const schema = (name, hint) =>
    `node A { ${name}: String${hint} v: Vector(2)? @embed(/* body */ "${name}", model="body") @check(${name}, "body") } // body`;
  expect(renamed(schema("body", ""), [], "A.body", "text", NEWEST).schema).toBe(
    schema("text", ' @rename_from("body")'),
  );
});

test.each([
  ["is still due", node("a: I32"), '"a"'],
  ["is spent", node("b: I32"), '"b"'],
  ["may be either", undefined, '"a"'],
])("the hint names what is deployed when an earlier one %s", (_, accepted, name) =>
  expect(renamed(node('b: I32 @rename_from("a")'), [], "A.b", "c", NEWEST, accepted).schema).toBe(
    node(`c: I32 @rename_from(${name})`),
  ),
);

test("what is not deployed yet needs no hint", () =>
  expect(renamed(node("b: I32?"), [], "A.b", "c", NEWEST, node()).schema).toBe(node("c: I32?")));

test.each(["0.10", "0.17"])(
  "in %s a query that fails gets the edits that it would if it were valid",
  (engine) => {
    const other = findRelease(engine === "0.10" ? "0.17" : "0.10");
    const release = findRelease(engine);
    const texts = queryCases()
      .map(({ query }) => query)
      .filter((text) => isValid(SCHEMA, text, other.name) && !isValid(SCHEMA, text, engine))
      .filter((text) => !parseQueries({ name: "", text }, release).fault);
    expect(texts.length).toBeGreaterThan(0);
    for (const entity of ENTITIES.filter((one) => !/^interface:\w+$/.test(one))) {
      const to = entity.includes(".") ? "label" : "Vessel";
      const expected = renamed(SCHEMA, texts, entity, to, other).texts;
      expect([entity, renamed(SCHEMA, texts, entity, to, release).texts]).toEqual([
        entity,
        expected,
      ]);
    }
  },
);

test.each([
  reading("$b: Boat { gone: 1, name: 2 } $x: Gone $b.name > $b.gone", "$b.gone, $b.name"),
  reading("$b: Boat $b mooredAt{0,1} $p", "sum($p.name), count($b.name)"),
  writing("update Boat set { gone: 1, name: 2 } where gone = 1 or name = 3"),
])("names are found past other errors: %s", (text) =>
  expect(renamed(SCHEMA, [text], "Boat.name", "label", NEWEST)).toMatchObject({
    texts: [text.replaceAll("name", "label")],
    left: [],
  }),
);

test("a name whose type is unknown stays, and its query is listed", () => {
  const text = (name) => reading("$x: Gone $b: Boat", `$x.name, $b.${name}`);
  expect(renamed(SCHEMA, [text("name")], "Boat.name", "label", NEWEST)).toMatchObject({
    texts: [text("label")],
    left: [{ name: "q" }],
  });
});

describe("an interface", () => {
  const schema = (name) => `interface ${name} { x: I32 }\nnode A implements ${name} {}`;

  test.each([
    [schema("Old"), schema("Old")],
    [schema("Old"), undefined],
    [schema("New"), schema("Old")],
  ])("that may be deployed cannot be renamed: %#", (proposed, accepted) =>
    expect(() => renamed(proposed, [], "Old", "New", NEWEST, accepted)).toThrow(
      /engine cannot rename an interface.*Old dropped and New added.*rebuild/,
    ),
  );

  test("that is new takes the name, and no hint", () =>
    expect(renamed(schema("Old"), [], "Old", "New", NEWEST, "node A {}").schema).toBe(
      schema("New"),
    ));
});
