// Has clients offer a node several times its memory, and sees that it serves on. See check-http.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

const api = new URL(process.env.PLAIN_API);
const headers = { "Connect-Timeout-Ms": "60000" };
const head = (line, ...headers) => [`${line} HTTP/1.1`, "Host: localhost", ...headers, "", ""].join("\r\n");

/** Sends the parts on each of many connections, which then stay open and read nothing. */
async function withClients(count, parts, check) {
  const sockets = Array.from({ length: count }, () => connect(api.port, api.hostname).on("error", () => {}).pause());
  const sent = (socket, part) => new Promise((done) => socket.write(part, done));
  try {
    await Promise.all(sockets.flatMap((socket) => parts.map((part) => sent(socket, part))));
    await check(sockets);
  } finally {
    sockets.forEach((socket) => socket.destroy());
  }
}

async function stillServes() {
  const response = await fetch(new URL("/v1/kv/absent", api), { headers });
  assert.match(await response.text(), /not_found/);
}

test("bodies that never end", { timeout: 120_000 }, async () => {
  const start = head("POST /quorate.v1.KeyValue/Put", "Content-Type: application/json", "Content-Length: 4000000");
  await withClients(150, [start, Buffer.alloc(3_000_000, " ")], async (sockets) => {
    const [first] = await Promise.any(sockets.map((socket) => once(socket.resume(), "data")));
    assert.match(first.toString(), /^HTTP\/1.1 503 .*quorate-outcome: not-applied/s);
    await stillServes();
  });
});

test("responses that are never read", { timeout: 120_000 }, async () => {
  for (const key of ["large1", "large2", "large3", "large4"]) {
    const put = await fetch(new URL(`/v1/kv/${key}`, api), { method: "PUT", body: Buffer.alloc(1 << 20), headers });
    assert.equal(put.status, 200);
  }
  // A page of these is more than a socket's buffers take, so the rest stays in the node.
  const body = '{"prefix":"large"}';
  const list = head("POST /quorate.v1.KeyValue/List", "Content-Type: application/json", `Content-Length: ${body.length}`);
  await withClients(150, [(list + body).repeat(100)], async (sockets) => {
    // A client that does not read learns only from a write that the node has cut it off.
    while (!sockets.some((socket) => socket.destroyed)) {
      sockets.forEach((socket) => socket.write("\r\n"));
      await stillServes();
      await setTimeout(50);
    }
  });
});
