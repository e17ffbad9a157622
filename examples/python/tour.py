"""Uses a Quorate node's gateway. Start it with run.sh, which generates the stubs."""

import json
import sys
import uuid

import grpc
from quorate.v1 import key_value_pb2 as kv_pb, key_value_pb2_grpc
from quorate.v1 import leases_pb2, object_store_pb2
from quorate.v1 import objects_pb2, objects_pb2_grpc, registers_pb2, registers_pb2_grpc

TIMEOUT = 5

# With these, a watch ends within 15 s when its node falls silent.
KEEPALIVE = [
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 5_000),
    ("grpc.http2.ping_timeout_ms", 5_000),  # Later versions of gRPC wait for this long instead.
    ("grpc.http2.max_pings_without_data", 0),  # By default, an idle watch sends only two pings.
]


def entries(kv, prefix):
    """Yields every entry under the prefix. Only an empty `next` means the end."""
    after = ""
    while True:
        page = kv.List(kv_pb.ListRequest(prefix=prefix, after=after), timeout=TIMEOUT)
        yield from page.entries
        after = page.next
        if not after:
            return


def changes(kv, prefix):
    """Yields (key, value) for the present keys and then for each change, with None for a deletion."""
    stream = kv.Watch(kv_pb.WatchRequest(key=prefix, prefix=True))
    try:
        for event in stream:
            if event.HasField("put"):
                yield event.put.key, event.put.value
            elif event.HasField("deleted"):
                yield event.deleted.key, None
    finally:
        stream.cancel()


def update(objects, name, codec_type, change):
    """Replaces an object's state by change(state), and returns the new one. An absent state is None.

    If another client comes between, the put fails and brings that client's state to try again with.
    """
    seen = objects.ObjectGet(object_store_pb2.ObjectGetRequest(name=name, type=codec_type), timeout=TIMEOUT)
    while True:
        state = change(seen.state if seen.version else None)
        put = object_store_pb2.ObjectPutRequest(
            name=name, type=codec_type, state=state, expected_version=seen.version
        )
        seen = objects.ObjectPut(put, timeout=TIMEOUT)
        if seen.succeeded:
            return state


def deposit(state):
    """Java reads this state as `record Account(long cents)`, with Codecs.json(Account.class)."""
    account = json.loads(state) if state else {"cents": 0}
    account["cents"] += 250
    return json.dumps(account).encode()


def announce_worker(kv, objects, prefix):
    """Binds a key to a session, so that the key goes when this process does."""
    session = objects.SessionCreate(leases_pb2.SessionCreateRequest(prefix=prefix), timeout=TIMEOUT)
    name, lease = session.name, session.lease
    key = prefix + "worker"
    bound = leases_pb2.LeaseRef(name=name, token=lease.token)
    kv.Put(kv_pb.PutRequest(key=key, value=b"10.0.0.7", lease=bound), timeout=TIMEOUT)

    # A real worker repeats this about four times in each lease, which is 10 s by default.
    renew = leases_pb2.LeaseRenewRequest(name=name, lease_id=lease.lease_id, token=lease.token)
    objects.LeaseRenew(renew, timeout=TIMEOUT)

    for _, value in changes(kv, key):
        print("worker at", value and value.decode())
        if value is None:
            break
        objects.LeaseRelease(leases_pb2.LeaseReleaseRequest(name=name, lease_id=lease.lease_id), timeout=TIMEOUT)


def certainly_not_applied(error):
    """After any other failure a write may have happened, so do not simply repeat it."""
    return ("quorate-outcome", "not-applied") in tuple(error.trailing_metadata() or ())


def main(endpoint):
    prefix = f"examples/{uuid.uuid4()}/"
    with grpc.insecure_channel(endpoint, options=KEEPALIVE) as channel:
        kv = key_value_pb2_grpc.KeyValueStub(channel)
        objects = objects_pb2_grpc.ObjectsStub(channel)
        registers = registers_pb2_grpc.RegistersStub(channel)

        key = prefix + "colour"
        version = kv.Put(kv_pb.PutRequest(key=key, value=b"blue"), timeout=TIMEOUT).version
        for colour in (b"green", b"red"):
            swap = kv_pb.CompareAndSetRequest(key=key, expected_version=version, value=colour)
            print("swap to", colour.decode(), kv.CompareAndSet(swap, timeout=TIMEOUT).succeeded)
        for entry in entries(kv, prefix):
            print(entry.key[len(prefix):], "=", entry.value.decode())

        for _, value in changes(kv, key):
            print("watched", value and value.decode())
            if value is None:
                break
            kv.Delete(kv_pb.DeleteRequest(key=key), timeout=TIMEOUT)
        kv.Put(kv_pb.PutRequest(key=key, value=b"for a minute", ttl_ms=60_000), timeout=TIMEOUT)

        add = objects_pb2.CounterAddRequest(name=prefix + "hits", delta=21)
        objects.CounterAdd(add, timeout=TIMEOUT)
        print("hits =", objects.CounterAdd(add, timeout=TIMEOUT).value)

        update(objects, prefix + "account", "json:Account", deposit)
        print("account =", update(objects, prefix + "account", "json:Account", deposit).decode())

        announce_worker(kv, objects, prefix)

        registers.Write(registers_pb2.WriteRequest(name=key, value=b"hello"), timeout=TIMEOUT)
        read = registers.Read(registers_pb2.ReadRequest(name=key), timeout=TIMEOUT)
        print("register =", read.value.decode())

        try:
            objects.CounterAdd(objects_pb2.CounterAddRequest(name=key, delta=1), timeout=TIMEOUT)
        except grpc.RpcError as error:
            print(error.code().name, "not applied:", certainly_not_applied(error))


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7401")
