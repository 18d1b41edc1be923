// Follows the tutorial word for word.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ENGINES, withEngine } from "../support/engine.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const BLOCKS = Array.from(
  readFileSync(`${root}/docs/tutorial.md`, "utf8").matchAll(/^```(sh|text)\n([^]*?)^```/gm),
  ([, language, text]) => ({ language, text }),
);
const SCRIPTS = BLOCKS.filter(({ language }) => language === "sh");

test.each(ENGINES)(
  "the tutorial prints what it shows, and ends where it began, on $name",
  (engine) => {
    const space = withEngine(engine);
    space.write(".gitconfig", "[user]\nname = Reader\nemail = reader@example.com\n");
    // A plan that fails its gate is part of the tutorial. Any other failure stops the run.
    const script = [
      `cd '${root}'`,
      'planner=$(command -v omnigraph-plan); check() { "$planner" "$@" || [ "$2$?" = plan3 ]; }',
      ...SCRIPTS.map(
        ({ text }) => `${text.replaceAll("omnigraph-plan schema", "check schema")}echo ==block==`,
      ),
      "pwd",
    ];
    const { status, stdout } = space.trying(`exec 2>&1\n${script.join("\n")}`);
    const outputs = stdout.split("==block==\n");
    if (status !== 0) throw new Error(`Block ${outputs.length} failed:\n${outputs.at(-1)}`);
    const folder = outputs.at(-1).trim();

    let output = "";
    const missing = BLOCKS.flatMap((block) => {
      if (block.language === "sh") output = outputs[SCRIPTS.indexOf(block)];
      const shown = block.language === "text" ? block.text.trimEnd().split("\n") : [];
      const lines = output.replaceAll(engine.release, "0.10").split("\n");
      return shown.filter((line) => line.trim() !== "…" && !lines.includes(line));
    });
    expect(missing).toEqual([]);

    space.sh(`engine init --schema '${root}/snapshots/schema/0001.pg' ./g.omni`);
    space.sh(`engine load --mode overwrite --data '${root}/examples/export.jsonl' ${space.at()}`);
    for (const name of ["staging", "production"])
      expect(space.rowsOf(`${folder}/${name}.omni`)).toEqual(space.rowsOf());
    expect(space.sh(`cd '${folder}'; git status --short; omnigraph-plan schema status`)).toMatch(
      /^staging .* up to date\nproduction .* up to date\n$/,
    );
  },
  900_000,
);
