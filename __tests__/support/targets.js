// Each way to name a graph. A standalone graph is stored at ./g.omni, and a cluster's at c/graphs/g.omni.
import { ENGINES, withEngine, withGraph } from "./engine.js";

const SERVER = "https://c.example";
const S3_ROOT = "s3://bucket/c";

const NEW_ROOT = "./c-new";

/** Where a cluster's graph is after a rebuild by hand. A hosted cluster has no root to move to. */
export const rebuiltIn = ({ isHosted }) =>
  isHosted ? "c/graphs/g-new.omni" : "c-new/graphs/g.omni";

const cluster = (name, source, rest) => ({ name, source, isCluster: true, ...rest });

/** `needsStandIn` is for those that the real engine would reach over a network. */
const UP_TO_0_13 = [
  { name: "a path", source: "--store ./g.omni", isPath: true },
  { name: "a graph's profile", source: "--profile local" },
  {
    name: "a graph in S3",
    source: "--store s3://bucket/g.omni",
    isRemote: true,
    needsStandIn: true,
  },
  cluster("a cluster's root", "--target ./c --graph g"),
  cluster("a root in S3", `--cluster ${S3_ROOT} --graph g`, {
    storage: S3_ROOT,
    needsStandIn: true,
  }),
  cluster("a server's name", "--server prod --graph g", { isServed: true, needsStandIn: true }),
  cluster("a server's profile", "--profile prod", { isServed: true, needsStandIn: true }),
];

const FROM_0_14 = [
  { name: "a path", source: "--target ./g.omni", isPath: true },
  { name: "a registered graph", source: "--target local" },
  cluster("a cluster's root", "--target ./c --graph g"),
  cluster("a registered root", "--target admin"),
  cluster("a registered server", "--target prod", { isServed: true }),
  cluster("a hosted cluster", "--target cloud", { isServed: true, isHosted: true }),
];

const FROM_0_17 = [
  { name: "a graph in S3", source: "--target s3://bucket/g.omni", isRemote: true },
  cluster("a root in S3", `--target ${S3_ROOT} --graph g`, { storage: S3_ROOT }),
];

export function targetsOf({ release, program }) {
  const all =
    release < "0.14" ? UP_TO_0_13 : [...FROM_0_14, ...(release < "0.17" ? [] : FROM_0_17)];
  return all.filter(({ needsStandIn }) => !(needsStandIn && program));
}

export const isCluster = (target) => target.isCluster === true;
/** A migration goes through a server only if that is registered, and not hosted. */
export const isMigratedCluster = ({ isCluster: isOne, isServed, name }) =>
  isOne === true && (!isServed || name === "a registered server");
export const isStandalone = (target) => !target.isCluster;
export const isPath = (target) => target.isPath === true;

export const targetNamed = (engine, name) => targetsOf(engine).find((one) => one.name === name);

function operatorFile({ release }, root) {
  const default_graph = "g";
  if (release < "0.14")
    return {
      servers: { prod: { url: SERVER } },
      profiles: { local: { store: `${root}/g.omni` }, prod: { server: "prod", default_graph } },
    };
  return {
    version: 1,
    targets: {
      local: { kind: "direct", scope: "graph", uri: `file://${root}/g.omni` },
      admin: { kind: "direct", scope: "root", uri: `file://${root}/c`, default_graph },
      prod: { kind: "server", endpoint: SERVER, default_graph },
      cloud: { kind: "managed", endpoint: SERVER, default_graph },
    },
  };
}

const rootFlag = ({ release }) => (release < "0.14" ? "--cluster ./c" : "--target ./c");

/** A cluster in the folder c, whose graph g holds the rows. A stand-in's server runs on it. */
export function withCluster(engine, accepted, rows, files, storage) {
  const header = `version: 1\n${storage ? `storage: ${storage}\n` : ""}`;
  const space = withEngine(engine, {
    "c/cluster.yaml": `${header}graphs:\n  g: { schema: a.pg }\n`,
    "c/a.pg": accepted,
    "old.pg": accepted,
    ...files,
  });
  const hasLock = engine.release >= "0.12";
  const lockOf = () => JSON.parse(space.sh(`engine cluster status ${rootFlag(engine)}`)).lock_id;
  function unlock() {
    const id = hasLock && lockOf();
    if (id) space.sh(`engine cluster force-unlock ${id} ${rootFlag(engine)}`);
  }
  if (!hasLock) space.sh("engine cluster import --config c");
  const target = engine.release < "0.14" ? "" : rootFlag(engine);
  space.sh(`engine cluster apply ${target} --config c --as setup`);
  unlock();
  if (rows.length > 0)
    expect(space.load(rows, "overwrite", "c/graphs/g.omni")).toMatchObject({ status: 0 });
  unlock();
  if (!engine.program) space.sh(START);
  /** A direct migration needs the lock that a server holds. */
  function stopServer() {
    if (!engine.program) space.sh("engine server stop c");
    unlock();
  }
  return {
    ...space,
    header,
    lockOf,
    stopServer,
    isServing: () => space.succeeds("test -f c/__cluster/server"),
  };
}

const START = "engine server start c operation-routes";

/** A workspace whose graph this target reaches. `schema` is the proposed file, and `graph` the graph's folder. */
export function withTarget(engine, target, accepted, rows, files) {
  const space = target.isCluster
    ? withCluster(engine, accepted, rows, files, target.storage)
    : withGraph(engine, accepted, rows, files);
  space.write(".omnigraph/config.yaml", JSON.stringify(operatorFile(engine, space.root)));
  return target.isCluster
    ? {
        ...space,
        schema: "c/a.pg",
        graph: "c/graphs/g.omni",
        sources: `--config c ${target.source}`,
      }
    : {
        ...space,
        schema: "schema.pg",
        graph: "./g.omni",
        sources: `--schema schema.pg ${target.source}`,
      };
}

/** What a person does for the steps that have no command. */
function doByHand({ sh, read, write, path, header }, { description }) {
  if (description.startsWith("Stop the server")) sh("engine server stop c");
  if (description.startsWith("Start the server")) sh(START);
  const root = /set "storage:" to (?:the absolute path of )?(\S+)\. /.exec(description)?.[1];
  if (root) {
    const storage = /^(s3:|\/)/.test(root) ? root : path(root.replace("NEW_ROOT", NEW_ROOT));
    write(
      "c/cluster.yaml",
      `${read("c/cluster.yaml").replace(/^storage:.*\n/m, "")}storage: ${storage}\n`,
    );
  }
  if (description.includes("declare the graph g-new with c/a.pg"))
    write(
      "c/cluster.yaml",
      `${header}graphs:\n  g: { schema: ../old.pg }\n  g-new: { schema: a.pg }\n`,
    );
  if (description.includes("hosted cluster") && description.includes("cluster push"))
    sh(`engine cluster apply --target prod --config c`);
}

/** Runs a route's commands in `sh`, with the placeholders replaced as the route says. */
export function follow(space, steps, { value = "7" } = {}) {
  const filled = (command) =>
    command
      .replaceAll("=VALUE", `=${value}`)
      .replace(/\bROOT\b/, "./c")
      .replace("NEW_ROOT", NEW_ROOT);
  for (const step of steps) {
    const status = /"(omnigraph cluster status[^"]*)"/.exec(step.description)?.[1];
    const lock = status && JSON.parse(space.sh(filled(status))).lock_id;
    if (step.command) space.sh(filled(step.command).replace("LOCK_ID", lock));
    else doByHand(space, step);
  }
}

let turn = 0;

/**
 * Defines a test on each engine, for the targets that pass `where`. The targets take turns, so that each
 * test runs once on each engine. With ALL_TARGETS=1 it runs on them all.
 */
export function testOnTargets(title, body, where = () => true) {
  turn++;
  for (const engine of ENGINES) {
    const targets = targetsOf(engine).filter(where);
    const isAll = process.env.ALL_TARGETS || engine.program;
    for (const target of isAll ? targets : [targets[turn % targets.length]])
      test(`${title}, on ${engine.name} and ${target.name}`, () => body(engine, target), 300_000);
  }
}
