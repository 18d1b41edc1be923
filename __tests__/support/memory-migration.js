// Runs `schema migrate` in this process on a graph in memory, where a load takes two rows of a type.
import { jest } from "@jest/globals";
import { parseArgs } from "node:util";
import { workspace } from "./program.js";

jest.unstable_mockModule("../../src/engine/load-limits.js", () => ({
  LOAD_BYTES: 2 ** 25,
  MERGE_ROWS: 2,
}));
const { findRelease } = await import("../../src/engine/releases.js");
const { WORKING_TREE } = await import("../../src/io/files/tree.js");
const { runMigration } = await import("../../src/project/migrate/run.js");
const { InputError } = await import("../../src/support/errors.js");
const { settingsFor } = await import("./settings.js");
const { memorySite, OLD_GRAPH } = await import("./memory-site.js");

const release = findRelease("0.10");

const OPTIONS = Object.fromEntries([
  ...["fill", "map", "reverse", "dedupe"].map((name) => [name, { type: "string", multiple: true }]),
  ...["transform", "to", "work", "backup"].map((name) => [name, { type: "string" }]),
  ...["rebuild", "force", "abandon"].map((name) => [name, { type: "boolean" }]),
]);

const ALLOWED = { "property-dropped": "allow", "type-dropped": "allow" };

/** Jest is slow to import a module, so runs with the same transform share its file. */
const transformFiles = new Map();

function transformFile(text) {
  if (!transformFiles.has(text))
    transformFiles.set(text, workspace({ "t.mjs": text }).path("t.mjs"));
  return transformFiles.get(text);
}

/** A run ends as `{ summary }`, `{ stopped }`, `{ violations }`, `{ error }` or `{ isKilled }`. */
export function inMemory({ accepted, proposed, rows, transform, args = [] }) {
  const space = workspace({ "schema.pg": proposed });
  const world = memorySite(accepted, rows);
  const path = space.path("schema.pg");
  const input = {
    path,
    tree: WORKING_TREE,
    accepted: { source: { name: OLD_GRAPH, text: "" }, uri: OLD_GRAPH, detection: { release } },
    routeArguments: {
      program: "omnigraph",
      proposed: [],
      accepted: [],
      location: { kind: "standalone" },
    },
  };
  const command = [...args, ...(transform ? ["--transform", transformFile(transform)] : [])];

  async function migrate(
    invocation = command,
    { folder = "work", rules = ALLOWED, failOn = [] } = {},
  ) {
    const { values } = parseArgs({ args: invocation, options: OPTIONS });
    const options = {
      ...values,
      invocation,
      settings: settingsFor(path, { policy: { failOn, rules } }),
    };
    const warnings = [];
    const ignore = () => undefined;
    const listener = {
      warn: (one) => warnings.push(one),
      diagnose: ignore,
      confirm: ignore,
      step: ignore,
    };
    const work = values.work ?? space.path(folder);
    const killed = new Promise((resolve) => (world.onKill = () => resolve({ isKilled: true })));
    const subject = { input, site: world.site, release, identity: space.path("g.omni"), work };
    const ended = runMigration(subject, options, listener).catch((error) => {
      if (error instanceof InputError) return { error };
      throw error;
    });
    return { ...(await Promise.race([ended, killed])), warnings };
  }

  /** Gives the next call of this name a fault, once `skipped` of them have passed. A function runs instead. */
  function once(name, fault, skipped = 0) {
    let seen = 0;
    world.before = (call) => {
      if (call !== name || seen++ !== skipped) return undefined;
      return typeof fault === "function" ? void fault() : fault;
    };
  }

  return { ...space, world, command, migrate, once };
}

/** The arguments of a remedy's command. */
export const remedyOf = ({ error }, index = 0) => error.remedies[index].command.words.slice(1);
