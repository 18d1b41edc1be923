import { execFileSync } from "node:child_process";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { node } from "../support/library.js";
import { workspace } from "../support/program.js";

const listening = (server) =>
  new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(server.address().port)));

test("a request goes through HTTPS_PROXY unless NO_PROXY names its host, and a certificate fault is not retried", async () => {
  const { run, root, read, path } = workspace({ "schema.pg": node() });
  const subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync(
    "openssl",
    [
      "req",
      "-x509",
      "-newkey",
      "rsa:2048",
      "-nodes",
      "-keyout",
      "key.pem",
      "-out",
      "cert.pem",
      ...subject,
    ],
    { cwd: root, stdio: "pipe" },
  );
  const seen = { tunnels: 0, connections: 0 };
  const server = createTlsServer({ key: read("key.pem"), cert: read("cert.pem") }, (_, response) =>
    response.end(JSON.stringify({ schema_source: node() })),
  ).on("connection", () => seen.connections++);
  const port = await listening(server);
  const proxy = createServer().on("connect", (_, socket) => {
    seen.tunnels++;
    const onward = connect(port, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    for (const side of [socket, onward]) side.on("error", () => undefined);
    socket.pipe(onward).pipe(socket);
  });
  const env = {
    HTTPS_PROXY: `http://127.0.0.1:${await listening(proxy)}`,
    NODE_EXTRA_CA_CERTS: path("cert.pem"),
  };
  const command = `schema plan --server https://127.0.0.1:${port} --graph g --engine 0.10`;
  try {
    expect(await run(command)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("NODE_EXTRA_CA_CERTS"),
    });
    expect(seen.connections).toBe(1);
    expect(await run(command, { env: { ...env, NO_PROXY: "127.0.0.1" } })).toMatchObject({
      code: 0,
    });
    expect(seen.tunnels).toBe(0);
    expect(await run(command, { env })).toMatchObject({ code: 0, stderr: "" });
    expect(seen.tunnels).toBeGreaterThan(0);
  } finally {
    for (const one of [server, proxy]) one.close();
  }
});
