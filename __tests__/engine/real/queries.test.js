import { ENGINES, withEngine } from "../../support/engine.js";
import { HARBOUR, queryCases } from "../../support/queries.js";

const [engine] = ENGINES;

test("the engine's lint takes each query before and after a rename", async () => {
  const valid = queryCases().filter(
    (one) => one.engine === "0.10" && one.code === null && one.schema === HARBOUR,
  );
  const text = valid
    .map(({ query }, index) => query.replace(/query (\w+)/g, `query $1_${index}`))
    .join("\n");
  const { run, succeeds, read } = withEngine(engine, { "s.pg": HARBOUR, "queries/q.gq": text });
  for (const names of [
    "Boat Vessel",
    "MooredAt LiesIn",
    "Named.name title",
    "Vessel.tag mark",
    "Log.body text",
  ]) {
    expect(
      await run(`schema rename ${names} --schema s.pg --engine ${engine.release}`),
    ).toMatchObject({ code: 0 });
    expect(succeeds("engine lint --query queries/q.gq --schema s.pg")).toBe(true);
  }
  expect(read("queries/q.gq")).toMatch("liesIn");
});
