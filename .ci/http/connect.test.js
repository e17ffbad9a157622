// Calls a node with the Connect client, as JSON and as binary. See check-http.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Code, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";

const { API, CA, SCHEMA, TOKEN } = process.env;
const schema = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(SCHEMA)));
const bytes = (text) => new TextEncoder().encode(text);

function refusedWith(code) {
  return (error) => {
    assert.equal(error.code, code, error.message);
    assert.equal(error.metadata.get("quorate-outcome"), "not-applied");
    return true;
  };
}

for (const format of ["json", "binary"]) {
  const client = (service, token = TOKEN) =>
    createClient(
      schema.getService(`quorate.v1.${service}`),
      createConnectTransport({
        baseUrl: API,
        httpVersion: "1.1",
        useBinaryFormat: format === "binary",
        defaultTimeoutMs: 60_000,
        nodeOptions: { ca: readFileSync(CA) },
        interceptors: [
          (next) => (request) => {
            request.header.set("Authorization", `Bearer ${token}`);
            return next(request);
          },
        ],
      }),
    );
  const keys = client("KeyValue");
  const objects = client("Objects");
  const prefix = `app/${format}/`;

  test(`unary calls, as ${format}`, async () => {
    const key = `${prefix}grüße <&>`;
    const value = Uint8Array.from({ length: 1 << 20 }, (_, i) => i * 7);
    const { version } = await keys.put({ key, value });
    const found = await keys.get({ key });
    assert.equal(found.version, version);
    assert.deepEqual(Buffer.from(found.value), Buffer.from(value));
    assert.equal((await keys.compareAndSet({ key, expectedVersion: version + 1n })).succeeded, false);
    assert.deepEqual((await keys.list({ prefix })).entries.map((entry) => entry.key), [key]);
    const largest = 2n ** 63n - 1n;
    assert.equal((await objects.counterAdd({ name: `${prefix}sum`, delta: largest })).value, largest);
  });

  test(`errors, as ${format}`, async () => {
    const sum = `${prefix}sum`;
    await assert.rejects(objects.counterAdd({ name: sum, delta: 1n }), refusedWith(Code.OutOfRange));
    await assert.rejects(keys.get({ key: sum }), refusedWith(Code.FailedPrecondition));
    await assert.rejects(keys.put({ key: prefix, expiry: { case: "ttlMs", value: 0n } }), refusedWith(Code.InvalidArgument));
    await assert.rejects(keys.put({ key: prefix, value: new Uint8Array(5 << 20) }), refusedWith(Code.ResourceExhausted));
    await assert.rejects(keys.get({ key: "theirs" }), refusedWith(Code.PermissionDenied));
    await assert.rejects(client("KeyValue", "unknown").get({ key: prefix }), refusedWith(Code.Unauthenticated));
    await assert.rejects(client("Replica").describe({}), refusedWith(Code.Unimplemented));
  });

  test(`a stream, as ${format}`, { timeout: 120_000 }, async () => {
    const key = `${prefix}watched`;
    const watching = new AbortController();
    const events = keys.watch({ key }, { signal: watching.signal, timeoutMs: 0 })[Symbol.asyncIterator]();
    const next = async () => (await events.next()).value.event;
    assert.equal((await next()).case, "current");
    await keys.put({ key, value: bytes("blue") });
    assert.deepEqual((await next()).value.value, bytes("blue"));
    await keys.delete({ key });
    assert.equal((await next()).case, "deleted");
    watching.abort();
    await assert.rejects(events.next(), { code: Code.Canceled });

    const denied = keys.watch({ key: "theirs" }, { timeoutMs: 0 })[Symbol.asyncIterator]();
    await assert.rejects(denied.next(), refusedWith(Code.PermissionDenied));
  });
}
