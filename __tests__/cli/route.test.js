import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { repository } from "../support/git.js";
import { node } from "../support/library.js";
import { baseEnv, PROGRAM, workspace } from "../support/program.js";
import { rowsOfA } from "../support/rows.js";
import { terminal } from "../support/terminal.js";

const ACCEPTED = node("x: I32");
const ENGINE = `#!/bin/sh
case "$1 $2" in
  "schema show") printf '%s' '${JSON.stringify({ schema_source: ACCEPTED })}'; exit ;;
  --version*|"schema plan") exit ;;
  export*) echo '${rowsOfA({ x: 1 })}' ;;
esac
echo "$*" >> calls
`;

/** Pastes the commands of the printed route into a shell, and gives those that reached the engine. */
async function follow(files, args) {
  const space = workspace(files);
  space.write("engine", ENGINE, { mode: 0o755 });
  mkdirSync(space.path("bin"));
  symlinkSync(PROGRAM, space.path("bin/omnigraph"));
  const base = baseEnv(space.root);
  const env = {
    ...base,
    PATH: `${space.path("bin")}:${base.PATH}`,
    OMNIGRAPH_BIN: space.path("engine"),
  };
  const { stdout } = await space.run(["schema", "plan", "--verbose", ...args], { env });
  const script = stdout
    .slice(stdout.indexOf("Route by hand:"))
    .split("\n\n")[0]
    .match(/^ {7}.*/gm)
    .join("\n");
  execFileSync("sh", ["-ec", script.replaceAll("<value>", "7").replaceAll("<name>", "NAME")], {
    cwd: space.root,
    env,
  });
  return { ...space, calls: space.read("calls").trim().split("\n") };
}

test("a rebuild runs as printed, in the release's syntax", async () => {
  const file = "it's $(a) b.pg";
  const { calls, read } = await follow({ [file]: node("x: I64", "y: I32") }, [
    "--schema",
    file,
    "--store",
    "shop.omni",
  ]);
  expect(calls).toEqual([
    "export --target ./shop.omni",
    `init --schema ${file} ./shop-new.omni`,
    "load --mode overwrite --data new.jsonl --target ./shop-new.omni",
    "optimize --target ./shop-new.omni",
  ]);
  expect(read("new.jsonl")).toBe(`${rowsOfA({ x: 1, y: 7 })}\n`);
});

test("a staged route in a cluster runs as printed, and leaves the proposed schema in place", async () => {
  const proposed = node("x: I32", "y: I32");
  const { calls, read } = await follow(
    {
      "c/cluster.yaml": "version: 1\ngraphs:\n  shop:\n    schema: a.pg\n",
      "c/a.pg": proposed,
      "c/snapshots/a/0001.pg": ACCEPTED,
    },
    ["--config", "c"],
  );
  expect(calls).toEqual([
    "export --target NAME --graph shop",
    "cluster apply --target NAME --config c",
    "load --mode merge --data backfill.jsonl --target NAME --graph shop",
    "cluster apply --target NAME --config c",
  ]);
  expect([read("c/a.pg"), read("c/snapshots/a/0002.pg")]).toEqual([proposed, proposed]);
});

test("against git, the route names the base's commit, which outlives the merge", async () => {
  const repo = repository({ "a.pg": ACCEPTED });
  repo.commit({ "a.pg": node("x: I32", "y: I32") });
  const { route } = await repo.json("schema plan --schema a.pg --git main");
  expect(route.steps[1].command).toMatch(`--git ${repo.git("rev-parse main").slice(0, 12)}`);
});

test("the comment and the review lead to migrate", async () => {
  const space = workspace({ "old.pg": ACCEPTED, "a.pg": node("x: I64") });
  const sources = "--schema a.pg --accepted old.pg";
  const migrate = "schema migrate --schema a.pg --target '<graph>' --rehearse";
  expect((await space.run(`schema plan ${sources} --format markdown`)).stdout).toContain(
    `omnigraph-plan ${migrate}`,
  );
  const review = terminal(space.root, `schema review ${sources}`);
  await review.sees(/n next step/);
  review.type("n");
  await review.sees(new RegExp(`What to do next[^]*must be rebuilt[^]*${migrate}`));
  review.type("qq");
  await review.exited;
  await review.sees(new RegExp(`^SAFE[^]*${migrate}`, "m"));
});
