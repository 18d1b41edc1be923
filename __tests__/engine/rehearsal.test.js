// What a rehearsal finds beyond the rows. The stand-in runs no query, so a script answers for the engine.
import { ENGINES, withGraph } from "../support/engine.js";
import { node } from "../support/library.js";

const ACCEPTED = node("k: String @key", "n: I32?", "m: I32?");
const ROWS = [
  { type: "A", data: { k: "first", n: 1, m: 1 } },
  { type: "A", data: { k: "second", m: 2 } },
];
const QUERIES = `query all() { match { $a: A } return { $a.k } }
query gone() { delete A where k = "first" }`;

function rehearsing(engine, proposed, files) {
  const space = withGraph(engine, ACCEPTED, ROWS, { "schema.pg": proposed, ...files });
  return { ...space, command: `schema migrate --schema schema.pg ${space.at()} --rehearse` };
}

describe.each([...new Set([ENGINES[0], ENGINES.at(-1)])])("on $name", (engine) => {
  test("the answers of the copies from before and after are compared", async () => {
    const space = rehearsing(engine, ACCEPTED.replace("m:", "x: I32? m:"), { "q.gq": QUERIES });
    space.write(
      "before-engine",
      `case "$*" in query*before.omni*) echo '{"columns":["a.k"],"rows":[{"a.k":"secret"}]}'; exit;;
        query*copy.omni*) echo '{"rows":[]}'; exit;; query*|mutate*) exit 9;; esac`,
    );
    const { code, stdout } = await space.run(space.command);
    expect([code, stdout.replace(/\s+/g, " ")]).toEqual([
      0,
      expect.stringMatching(
        /0 queries give the same answers, 1 differs, and 1 was skipped.*all at q.gq:1 It gives 1 row before and 0 after. Before: a.k = "secret".*A.x \(I32\?\) is added/,
      ),
    ]);
    const document = await space.json(space.command);
    expect(document.answers).toMatchObject({
      compared: 1,
      different: [{ name: "all", changes: [document.plan.changes[0].id] }],
      skipped: [{ name: "gone" }],
    });
    expect(JSON.stringify(document)).not.toMatch("secret");
    expect((await space.json(`${space.command} --no-replay`)).answers).toBeUndefined();
  });

  test("a value that is too long for a command skips only its query", async () => {
    const query = "query by($k: String) { match { $a: A { k: $k } } return { $a.k } }";
    const space = rehearsing(engine, ACCEPTED.replace("m:", "x: I32? m:"), { "q.gq": query });
    space.write(
      "long.json",
      JSON.stringify({ columns: ["a", "b"], rows: [{ a: "k".repeat(3e6) }] }),
    );
    space.write("before-engine", `case "$*" in query*) cat long.json; exit;; esac`);
    const { code, stdout } = await space.run(`${space.command} --verbose`);
    expect([code, stdout]).toEqual([0, expect.stringContaining("1 was skipped")]);
  });

  test("a signal during the replay leaves no second copy", async () => {
    const space = rehearsing(engine, ACCEPTED.replace("m:", "x: I32? m:"), { "q.gq": QUERIES });
    space.write("before-engine", `case "$*" in query*) kill -INT $PPID; sleep 5;; esac`);
    await space.run(space.command);
    expect(space.sh("ls *-migration/rehearsal-1/run-1")).toMatch(/^(?![^]*replay)[^]*journal/);
  });

  test("the plan counts the rows, and a row that does not fit is named by its id", async () => {
    const space = rehearsing(engine, ACCEPTED.replace("n: I32?", "n: I32"));
    const { stdout, stderr } = await space.run(space.command);
    expect([stdout, stderr]).toEqual([
      expect.stringContaining("1 of 2 A rows has no n."),
      expect.stringContaining('The row has the id "second".'),
    ]);
    expect((await space.json(space.command)).violations).toMatchObject([{ ids: ["second"] }]);
  });

  test("a change that the rows clear still needs the approval that the real gate asks for", async () => {
    const space = rehearsing(engine, ACCEPTED.replace("m: I32?", "m: I32"));
    const { plan, left } = await space.json(`${space.command} --fail-on needs-backfill`);
    expect(plan).toMatchObject({
      verdict: "safe",
      changes: [{ evidence: { rows: 2, affected: 0 } }],
    });
    expect(left.join()).toMatch("Approve the change of A.m");
  });
});
