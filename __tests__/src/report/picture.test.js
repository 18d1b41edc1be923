import { execFileSync } from "node:child_process";
import { planMigration } from "../../../src/index.js";
import { planMarkdown } from "../../../src/report/markdown/plan.js";

/** Mermaid wants a document as it loads, so it runs in a process of its own. */
function parsedByMermaid(texts) {
  const script = `
    import { readFileSync } from "node:fs";
    import { JSDOM } from "jsdom";
    globalThis.window = new JSDOM("").window;
    globalThis.document = window.document;
    const { default: mermaid } = await import("mermaid");
    const graphs = [];
    for (const text of JSON.parse(readFileSync(0, "utf8"))) {
      await mermaid.parse(text);
      const { db } = await mermaid.mermaidAPI.getDiagramFromText(text);
      graphs.push([...db.getVertices().values(), ...db.getEdges()].map(({ text }) => text));
    }
    console.log(JSON.stringify(graphs));`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], {
      input: JSON.stringify(texts),
    }),
  );
}

const pictureOf = (accepted, proposed) =>
  /```mermaid\n([^]*?)```/.exec(planMarkdown([{ plan: planMigration(accepted, proposed) }]))[1];

test("Mermaid reads the picture, which labels each fate, keeps names as text and is bounded", () => {
  const many = Array.from(
    { length: 300 },
    (_, index) => `node N${index} {}\nedge E${index}: N${index} -> N0\n`,
  ).join("");
  const [small, large] = parsedByMermaid([
    pictureOf(
      "node End {} node Old { a: I32 } node Gone { z: Date } node Near {} node Far {} edge Graph: End -> Near edge Lost: Gone -> Old",
      'node End { x: I32? } node New @rename_from("Old") { a: I32 } node Near {} node Far {} edge Graph: End -> Near interface A__b__c {}',
    ),
    pictureOf("", many),
  ]);
  expect(small.sort()).toEqual([
    "A__b__c<br>(added)",
    "End<br>(edited)",
    "Gone<br>(dropped)",
    "Graph",
    "Lost<br>(dropped)",
    "Near",
    "New<br>(renamed from Old)",
  ]);
  expect(large.length).toBeLessThanOrEqual(36);
}, 60_000);
