import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const servers = [];
afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** A loopback server. `answer` gives [status, body, headers], "drop" to hang up, or nothing to stay silent. */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming);
    const request = {
      method: incoming.method,
      url: incoming.url,
      headers: incoming.headers,
      body: body ? JSON.parse(body) : undefined,
      time: Date.now(),
    };
    requests.push(request);
    const reply = answer(request, requests.length);
    if (reply === "drop") incoming.socket.destroy();
    else if (reply)
      response
        .writeHead(reply[0], { "content-type": "application/json", ...reply[2] })
        .end(JSON.stringify(reply[1] ?? {}));
  });
  servers.push(server);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close: () => server.close(),
  };
}
