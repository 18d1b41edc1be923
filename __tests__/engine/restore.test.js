// A restore after other migrations, and the exports that it must not trust.
import { ENGINES, withEngine } from "../support/engine.js";
import { approveAll, onceBefore } from "../support/migration.js";
import { migrationsFile } from "../support/saved.js";

const unwrapped = (text) => text.replace(/\\\n/g, "").replace(/\s+/g, " ");

/** Each migration is approved. A rebuild moves the project on to its new graph. */
function history(engine, schema, rows) {
  const space = withEngine(engine, { "schema.pg": schema });
  let graph = "./g1.omni";
  space.sh(`engine init --schema schema.pg ${graph}`);
  space.load(rows, "overwrite", graph);
  const at = () => `--schema schema.pg --target ${graph}`;
  async function migrate(next, flags = "") {
    space.write("schema.pg", next);
    await approveAll(space, at());
    const result = await space.json(`schema migrate ${at()} --yes${flags}`);
    if (flags.includes("--to") && !result.error) graph = result.graph;
    return result;
  }
  return { ...space, at, migrate, rows: () => space.rowsOf(graph) };
}

describe.each([ENGINES.at(-1)])("on $name, a restore", (engine) => {
  const node = (name, body = "", hint = "") =>
    `node ${name} ${hint && `@rename_from("${hint}")`} { k: String @key ${body} }\n`;
  const ROW = { type: "A", data: { k: "1", x: "old" } };

  test("follows a type through renames whose hints are gone, and not into the type that took its name", async () => {
    const { migrate, rows } = history(engine, node("A", "x: String?") + node("B", "x: String?"), [
      ROW,
      { type: "B", data: { k: "1" } },
    ]);
    const { export: kept } = await migrate(node("A") + node("B", "x: String?"));
    await migrate(node("Old", "", "A") + node("B", "x: String?"));
    await migrate(node("Old") + node("A", "x: String?", "B"));
    const last = node("Old", "x: String?") + node("A", "x: String?");
    await migrate(last, ` --restore ${kept}`);
    expect(rows()).toEqual(['A 1 {"k":"1"}', 'Old 1 {"k":"1","x":"old"}']);
    expect((await migrate(last, ` --restore ${kept}`)).outcome).toBe("nothing-to-do");
  }, 300_000);

  test("does not give a value to the row that has taken over an id", async () => {
    const space = history(engine, node("A", "x: String?"), [ROW, { type: "A", data: { k: "0" } }]);
    space.write(
      "t.mjs",
      "export default (row) => ({ type: 'A', data: { k: `${+row.data.k + 1}` } });",
    );
    const { export: kept } = await space.migrate(
      node("A"),
      " --transform t.mjs --rebuild --to ./g2.omni",
    );
    expect((await space.migrate(node("A", "x: String?"), ` --restore ${kept}`)).error).toMatch(
      "has changed ids of A",
    );
  }, 300_000);

  test.each(["map: { A.x: { old: new } }", "transform: t.mjs"])(
    "does not take the values from before the step %s for those that were dropped",
    async (step) => {
      const [old, added] = [node("A", "x: String?"), node("A", "x: String? n: I32?")];
      const space = history(engine, old, [ROW]);
      space.write("schema.migrations.yaml", migrationsFile([step, old, added]));
      space.write(
        "t.mjs",
        "export default (row) => ({ ...row, data: { ...row.data, x: 'new' } });",
      );
      const { export: kept } = await space.migrate(node("A", "n: I32?"));
      const { error, remedies } = await space.migrate(added, ` --restore ${kept}`);
      expect(error).toMatch("A saved entry changed values of A.x");
      space.sh(remedies[0].command);
      expect(space.rows()).toEqual(['A 1 {"k":"1","x":"old"}']);
    },
    300_000,
  );

  test("is offered where a migration was killed that another folder has finished", async () => {
    const space = history(engine, node("A", "x: String?"), [ROW]);
    space.write("schema.pg", node("A"));
    await approveAll(space, space.at());
    onceBefore(space, '"schema apply"*', "kill -9 $PPID");
    await space.run(`schema migrate ${space.at()} --yes`);
    await space.run(`schema migrate ${space.at()} --yes --work elsewhere`);
    space.write("schema.pg", node("A", "x: String?"));
    const { backups } = await space.json(`schema plan ${space.at()}`);
    expect(backups).toMatchObject([{ entities: ["node:A.x"] }]);
  }, 300_000);

  test("takes a hint for a rename that no work folder shows", async () => {
    const { migrate, rows } = history(engine, node("A", "x: String?"), [ROW]);
    const { export: kept } = await migrate(node("A"));
    await migrate(node("B", "", "A"), " --work elsewhere");
    await migrate(node("B", "x: String?"), " --work elsewhere");
    expect((await migrate(node("B", "x: String?"), ` --restore ${kept}`)).error).toMatch(
      "@rename_from",
    );
    await migrate(node("B", "x: String?", "A"), ` --restore ${kept}`);
    expect(rows()).toEqual(['B 1 {"k":"1","x":"old"}']);
  }, 300_000);

  test("follows a rebuild, but not to ids of another key", async () => {
    const keyed = (key, rest = "") => `node A { a: I32 b: I32 ${rest} @key(${key}) }`;
    const space = history(engine, keyed("a", "x: String?"), [
      { type: "A", data: { a: 1, b: 2, x: "one" } },
      { type: "A", data: { a: 2, b: 1, x: "two" } },
    ]);
    const { migrate, rows } = space;
    const before = rows();
    const { export: kept } = await migrate(keyed("a"));
    await migrate(keyed("b"), " --to ./g2.omni");
    for (const [key, to] of [
      ["b", ""],
      ["a", " --to ./g3.omni"],
    ])
      expect((await migrate(keyed(key, "x: String?"), ` --restore ${kept}${to}`)).error).toMatch(
        "The key of A differs from the key in",
      );
    await migrate(keyed("a"), " --to ./g3.omni");
    space.write("schema.pg", keyed("a", "x: String?"));
    const { backups } = await space.json(`schema plan ${space.at()}`);
    space.sh(`${backups[0].command} --yes`);
    expect(rows()).toEqual(before);
  }, 300_000);

  test("prints a command that works when the rollback is a rebuild", async () => {
    const space = history(engine, node("A", "x: String? n: I32?"), [ROW]);
    await space.migrate(node("A", "n: I32?"));
    space.write("schema.pg", node("A", "x: String? n: I64?"));
    const { backups } = await space.json(`schema plan ${space.at()}`);
    const { graph } = JSON.parse(space.sh(`${backups[0].command} --yes --json`));
    expect(space.rowsOf(graph)).toEqual(['A 1 {"k":"1","x":"old"}']);

    const text = unwrapped(space.sh(`omnigraph schema migrate ${space.at()} --yes --to ./g2.omni`));
    space.sh(`${text.slice(text.lastIndexOf("omnigraph schema migrate"))} --yes`);
    expect(space.rowsOf("./g2.omni")).toEqual(['A 1 {"k":"1","x":"old"}']);
  }, 300_000);

  test("refuses an export that is cut short or has no journal, and offers the newer of two exports first", async () => {
    const [full, bare] = [node("A", "x: String?"), node("A")];
    const space = history(engine, full, [ROW]);
    const { export: first, work } = await space.migrate(bare);
    space.sh(`mkdir copy; cp ${first} ${work}/*.pg copy; cp -r ${work} cut; : > cut/old.jsonl`);
    expect((await space.migrate(full, " --restore copy/old.jsonl")).error).toMatch(
      "No journal.json",
    );
    expect((await space.migrate(full, " --restore cut/old.jsonl")).error).toMatch("may lack rows");
    await space.migrate(full, " --restore copy/old.jsonl --force");
    expect(space.rows()).toEqual(['A 1 {"k":"1","x":"old"}']);
    await space.migrate(bare);
    space.write("schema.pg", full);
    expect(unwrapped((await space.run(`schema plan ${space.at()}`)).stdout)).toMatch(
      /An earlier migration.*run-3.*An older migration.*run-1/,
    );
  }, 300_000);
});
