"""Checks that the example's keepalive settings notice a silent node, also after a long idle watch.

Usage: keepalive_test.py HOST:PORT, with the stubs and examples/python on the PYTHONPATH.
"""

import pathlib
import select
import socket
import sys
import threading
import time
from concurrent.futures import Future

import grpc
from quorate.v1 import key_value_pb2, key_value_pb2_grpc
from tour import KEEPALIVE

SETTINGS = dict(KEEPALIVE)
INTERVAL = SETTINGS["grpc.keepalive_time_ms"] / 1000
TIMEOUT = SETTINGS["grpc.keepalive_timeout_ms"] / 1000

# By default gRPC stops after two pings without data, and a node ends the connection at the third
# ping that comes too soon. So the watch stays idle for longer than either takes.
IDLE = 4.5 * INTERVAL
SLACK = 10


def relay(listener, node, silent):
    """Passes one connection on to the node. Once silent, it keeps it open and passes on nothing."""
    with listener.accept()[0] as client, socket.create_connection(node) as server:
        other = {client: server, server: client}
        while True:
            for end in select.select(list(other), [], [])[0]:
                data = end.recv(65536)
                if not data:
                    return
                if not silent.is_set():
                    other[end].sendall(data)


def watch(node, options, silent):
    """Starts a watch through a relay, and returns the future of the status with which it ends."""
    listener = socket.create_server(("127.0.0.1", 0))
    threading.Thread(target=relay, args=(listener, node, silent), daemon=True).start()
    channel = grpc.insecure_channel(f"127.0.0.1:{listener.getsockname()[1]}", options=options)
    stream = key_value_pb2_grpc.KeyValueStub(channel).Watch(key_value_pb2.WatchRequest(key="idle"))
    assert next(stream).HasField("current")
    ended = Future()

    def read():
        with channel:
            try:
                list(stream)
            except grpc.RpcError as error:
                ended.set_result(error.code())

    threading.Thread(target=read, daemon=True).start()
    return ended


def main(endpoint):
    manual = (pathlib.Path(__file__).parent.parent / "docs/grpc.md").read_text()
    for name, value in KEEPALIVE:
        assert f'("{name}", {value:_})' in manual, f"docs/grpc.md does not set {name} to {value}"

    host, port = endpoint.rsplit(":", 1)
    silent = threading.Event()
    ended = watch((host, int(port)), KEEPALIVE, silent)
    time.sleep(IDLE)
    assert not ended.done(), f"the watch ended with {ended.result()} while its node answered"
    silent.set()
    start = time.monotonic()
    status = ended.result(timeout=INTERVAL + TIMEOUT + SLACK)
    assert status == grpc.StatusCode.UNAVAILABLE, status
    print(f"ok: the watch noticed its silent node after {time.monotonic() - start:.0f} s")


main(sys.argv[1])
