import fc from "fast-check";
import { marked } from "marked";
import { planMigration } from "../../../src/index.js";
import { stringLiteral } from "../../../src/language/parser/strings.js";
import { judgePlan } from "../../../src/plan/policy/judge.js";
import { planMarkdown } from "../../../src/report/markdown/plan.js";
import { node } from "../../support/library.js";
import { ACCEPTED, PROPOSED } from "../../support/review.js";
import { SEEDED } from "../../support/schemas.js";

const markdown = (plan) => planMarkdown([{ plan }]);
const properties = (count, prefix, type) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}: ${type}`).join("\n");

test("the comment has the verdict, a table, the renames and a folded diff", () => {
  expect(markdown(planMigration(ACCEPTED, PROPOSED))).toMatchSnapshot();
});

const outsideFolds = (comment) => comment.replace(/<details>[^]*?<\/details>/g, "");

test("a large comment says what is at risk first, folds its renames, and stays short", () => {
  const schema = (suffix, more) =>
    Array.from({ length: 30 }, (_, index) =>
      `node Part${index} { k: String @key note${index % 3 ? "" : suffix}: String? ${more} }\nedge Has${index}: Part${index} -> Part0\n`.replace(
        "fax",
        `fax${index}`,
      ),
    ).join("");
  const comment = markdown(
    planMigration(schema("", "fax: I32?"), schema("s", ""), { failOn: ["breaking"] }),
  );
  const visible = outsideFolds(comment);
  expect(visible).toMatch(
    /^## Schema check failed[^]*10 likely renames[^]*is dropped[^]*```sh[^]*```mermaid/,
  );
  expect(comment.indexOf("```mermaid")).toBeLessThan(comment.indexOf("<details>"));
  expect(visible).not.toMatch("notes");
  expect(visible.split(/\s+/).length).toBeLessThan(500);
});

test("a query that fails the gate under both schemas is named, and not called fine", () => {
  const queries = [{ name: "q.gq", text: "query names() { match { $a: A } return { $a.nme } }" }];
  const schema = node("name: String");
  const visible = outsideFolds(
    markdown(planMigration(schema, schema, { queries, failOn: ["queries"] })),
  );
  expect(visible).toMatch(
    /^## Schema check failed.*1 broken query[^]*\*\*Next:\*\* Fix .*`q.gq:1`/,
  );
  expect(visible).not.toMatch("none breaks");
});

test("there is no picture when only one type changes", () => {
  const before = "node A { x: I32? } node B {} edge E: A -> B";
  expect(markdown(planMigration(before, before.replace("x: I32?", "")))).not.toMatch("mermaid");
});

test("text from a schema or an approval stays text", () => {
  const pieces = [
    "`",
    "```",
    "|",
    "\\",
    "\\|",
    "<img src=x>",
    "</details>",
    "</code>",
    "<!--",
    "@team",
    "#123",
    "!45",
    "GH-1",
    "\n/close",
    "\r",
    " ",
    "*",
    "_",
    "[a](b)",
    "www.a.com",
    "a@b.co",
    '"',
    "(",
    ")",
    "$",
    ":+1:",
    "x",
  ];
  const hostile = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 8 })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(hostile, (text) => {
      const plan = planMigration(
        node("t: String"),
        `/* ${text.replaceAll("*", "")} */\n${node("t: String", `@check(t, ${stringLiteral(text)})`)}`,
      );
      const source = markdown(
        judgePlan({ plan }, { failOn: [], rules: {} }, [
          { id: plan.changes[0].id, by: text, reason: text },
        ]).plan,
      );
      const html = marked.parse(source);
      const outsideCode = html.replace(/<code[^>]*>[^<]*<\/code>/g, "").replace(/&#?\w+;/g, "");
      expect(outsideCode).not.toMatch(/[@#!`|$]|GH-|:\+1:|<(img|a|em|code)\b/);
      expect(html.match(/<td>/g)).toHaveLength(4);
      expect(html.match(/<\/details>/g)).toHaveLength(3);
      expect(source).not.toMatch(/^\//m);
    }),
    { ...SEEDED, numRuns: 600 },
  );
});

test("the diff is shed first, then safe changes, and the counts stay true", () => {
  const comment = markdown(
    planMigration(node("x: I32"), `${"// 模式模式\n".repeat(9000)}${node()}`),
  );
  expect(comment).toMatch(/property-dropped[^]*模式[^]*[\d,]+ more lines do not fit/);
  expect(Buffer.byteLength(comment)).toBeGreaterThan(64_000);

  const mixed = markdown(
    planMigration(node(properties(50, "old", "Date")), node(properties(900, "fresh", "Bool?"))),
  );
  expect(mixed.match(/property-dropped/g)).toHaveLength(50);
  expect(mixed).toMatch(/the source diff and (\d+) changes \(\1 safe\)/);

  const huge = markdown(planMigration(node(properties(30_000, "p", "I32")), node()));
  const shown = huge.match(/property-dropped/g).length;
  expect(huge).toMatch(/30,000 changes are breaking[^]*29,994 delete data/);
  expect(huge).toMatch(`(${(30_000 - shown).toLocaleString("en")} breaking)`);
  for (const text of [comment, mixed, huge]) expect(Buffer.byteLength(text)).toBeLessThan(65_000);
});

test("one comment covers a cluster, however many graphs it has", () => {
  const plans = Array.from({ length: 2000 }, (_, index) => ({
    id: `g${index}`,
    plan: planMigration(node("x: I32"), index % 2 ? node() : node("x: I32")),
  }));
  const comment = planMarkdown(plans);
  expect(comment).toMatch(
    /^## .*deletes data\n\n.*2,000 graphs.*1,000 changes are breaking.*\n\nNo changes in `g0`/,
  );
  expect(comment).toMatch("### Graph `g1`\n\n- **`A.x`");
  expect(Buffer.byteLength(comment)).toBeLessThan(65_000);
});
