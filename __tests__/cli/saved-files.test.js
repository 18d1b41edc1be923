import { workspace } from "../support/program.js";

const schema = (...lines) =>
  `// Café\nnode A @description("Naïve €") {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
const [ACCEPTED, PROPOSED] = [
  schema("name: String", "size: I32"),
  schema('title: String @rename_from("name")', "size: I64", '@check(title, "é$")'),
];

const FORMS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 big-endian with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text.replace("€", "\x80"), "latin1"),
  tabs: (text) => text.replaceAll("  ", "\t"),
  "no-break spaces": (text) => text.replaceAll("  ", "\u00a0\u00a0").replaceAll(": ", ":\u00a0"),
  "no final newline": (text) => text.trimEnd(),
};

async function changesOf({ json }, accepted, proposed) {
  const { changes } = await json(`schema plan --accepted ${accepted} --schema ${proposed}`);
  return changes.map(({ id, message, location }) => [id, message, location.line]);
}

test.each(Object.entries(FORMS))(
  "%s gives the same changes, before and after --fix",
  async (_, save) => {
    const files = workspace({
      "old.pg": ACCEPTED,
      "new.pg": PROPOSED,
      "saved-old.pg": save(ACCEPTED),
      "saved.pg": save(PROPOSED),
    });
    const clean = await changesOf(files, "old.pg", "new.pg");
    expect(clean).toHaveLength(3);
    expect(await changesOf(files, "saved-old.pg", "new.pg")).toEqual(clean);
    expect(await changesOf(files, "old.pg", "saved.pg")).toEqual(clean);
    expect((await files.run("schema check --fix saved.pg")).stdout).toMatch(
      "No errors or warnings",
    );
    expect(files.read("saved.pg").split(/\s+/).join(" ").trim()).toBe(
      PROPOSED.split(/\s+/).join(" ").trim(),
    );
  },
);
