// The real engine's server, on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { sleep } from "../../src/io/http/request.js";
import { serve } from "./server.js";

async function freePort() {
  const { url, close } = await serve(() => undefined);
  await new Promise((resolve) => close().on("close", resolve));
  return new URL(url).host;
}

/** It reads the cluster in the folder c only when it starts. With no `tokens`, it lets anyone in. */
export async function serverOf(engine, space, tokens) {
  const address = await freePort();
  let server;
  async function stop() {
    if (server?.exitCode === null)
      await Promise.all([once(server, "exit"), server.kill("SIGKILL")]);
    server = undefined;
  }
  async function restart() {
    await stop();
    const flags = ["--cluster", "c", "--bind", address, ...(tokens ? [] : ["--unauthenticated"])];
    server = spawn(join(dirname(engine.program), "omnigraph-server"), flags, {
      cwd: space.root,
      env: { ...space.env, OMNIGRAPH_SERVER_BEARER_TOKENS_JSON: tokens && JSON.stringify(tokens) },
      stdio: "ignore",
    });
    await once(server, "spawn");
    for (let tries = 0; tries < 100; tries++) {
      if (await fetch(`http://${address}/healthz`).catch(() => undefined)) return;
      await sleep(0.2);
    }
  }
  return { address, restart, stop };
}
