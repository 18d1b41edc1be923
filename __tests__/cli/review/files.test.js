import { openFiles } from "../../../cli/review/files.js";
import { WORKING_TREE } from "../../../src/io/files/tree.js";
import { acceptedFrom } from "../../../src/project/sources/accepted.js";
import { workspace } from "../../support/program.js";
import { settingsFor } from "../../support/settings.js";

async function open(accepted, proposed) {
  const space = workspace({ "a.pg": proposed });
  const files = openFiles(
    {
      path: space.path("a.pg"),
      tree: WORKING_TREE,
      routeArguments: {
        program: "omnigraph",
        proposed: [],
        accepted: [],
        location: { kind: "standalone" },
      },
      accepted: acceptedFrom({ name: "old.pg", text: accepted }),
    },
    settingsFor(space.path("a.pg")),
  );
  const plan = await files.plan();
  const rename = () => files.perform({ kind: "rename", candidate: plan.suggestions[0] }, plan);
  return { ...space, files, rename, undo: () => files.perform({ kind: "undo" }, plan) };
}

test.each([
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16 big-endian", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["Windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
])("a hint changes no other byte of %s", async (_, save) => {
  const text = (hint) => `// café €\r\nnode A {\r\n\tfull_name:\u00a0String${hint} // x\r\n}`;
  const { rename, undo, read } = await open("node A { name: String }", save(text("")));
  await rename();
  expect(read("a.pg", null)).toEqual(save(text(' @rename_from("name")')));
  await undo();
  expect(read("a.pg", null)).toEqual(save(text("")));
});

test("a type's hint goes after @card and before implements", async () => {
  const edge = await open(
    "node A {}\nedge Owns: A -> A",
    "node A {}\nedge OwnsPart: A -> A @card(0..1)",
  );
  await edge.rename();
  expect(edge.read("a.pg")).toMatch(/@card\(0\.\.1\) @rename_from\("Owns"\)$/);
  const node = await open(
    "interface I {}\nnode Users implements I {}",
    "interface I {}\nnode User implements I {}",
  );
  await node.rename();
  expect(node.read("a.pg")).toMatch('node User @rename_from("Users") implements I');
});

test("a file edited since it was read is never overwritten", async () => {
  const { rename, undo, read, write } = await open(
    "node A { name: String }",
    "node A { full_name: String }",
  );
  await rename();
  write("a.pg", "// mine");
  await expect(undo()).rejects.toThrow("was edited since it was read");
  await expect(rename()).rejects.toThrow("was edited since it was read");
  expect(read("a.pg")).toBe("// mine");
});

test("a file that an editor has emptied, and is about to write, is not planned", async () => {
  const { files, write } = await open("node A {}", "node A {}");
  write("a.pg", "");
  const planning = files.plan();
  write("a.pg", "node A { x: I32? }");
  expect((await planning).verdict).toBe("safe");
});
