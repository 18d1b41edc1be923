import { readFileSync } from "node:fs";
import { ENGINES, withEngine } from "../support/engine.js";
import { node } from "../support/library.js";
import { approveAll } from "../support/migration.js";

const page = readFileSync(new URL("../../docs/deploys.md", import.meta.url), "utf8");
const manual = page.slice(page.indexOf("## The project file"));
const firstBlock = (language) => new RegExp("```" + language + "\n([^]*?)```").exec(manual)[1];

test.each(ENGINES.slice(-1))(
  "on $name, the manual's script takes one approved drop through staging and then production",
  async (engine) => {
    const space = withEngine(engine, {
      "omnigraph-plan.yaml": firstBlock("yaml"),
      "deploy.sh": firstBlock("sh"),
      "schema.pg": node("k: String @key", "fax: I32?"),
    });
    space.sh(
      "for name in staging production; do engine init --schema schema.pg ./$name.omni; done",
    );
    space.write("schema.pg", node("k: String @key"));
    expect(space.succeeds("sh deploy.sh staging")).toBe(false);
    await approveAll(space, "--env staging");
    space.sh("sh deploy.sh staging");
    expect(space.read("schema.approvals.json")).toMatch("node:A.fax");
    expect(space.sh("sh deploy.sh production")).toMatch(/already accepted[^]*Removed 1 approval/);
    expect(await space.json("schema plan --env production")).toMatchObject({ verdict: "none" });
  },
  120_000,
);
