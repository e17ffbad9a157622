"""Updates two objects with the example's loop while ObjectUpdates.java does, which checks the sums."""

import json
import sys
import time

import grpc
from google.protobuf.wrappers_pb2 import Int64Value
from quorate.v1 import object_store_pb2, objects_pb2, objects_pb2_grpc
from tour import TIMEOUT, update

UPDATES = 40


def add_in_json(state):
    return json.dumps({"cents": json.loads(state)["cents"] + 1}).encode()


def add_in_protobuf(state):
    return Int64Value(value=Int64Value.FromString(state).value + 1).SerializeToString()


def await_java(objects):
    deadline = time.monotonic() + 120
    request = object_store_pb2.ObjectGetRequest(name="updates/protobuf")
    while not objects.ObjectGet(request, timeout=TIMEOUT).found:
        assert time.monotonic() < deadline, "the Java client did not start"
        time.sleep(0.1)


with grpc.insecure_channel(sys.argv[1]) as channel:
    stub = objects_pb2_grpc.ObjectsStub(channel)
    await_java(stub)
    for _ in range(UPDATES):
        update(stub, "updates/json", "json:Account", add_in_json)
        update(stub, "updates/protobuf", "protobuf:google.protobuf.Int64Value", add_in_protobuf)
    stub.CounterAdd(objects_pb2.CounterAddRequest(name="updates/by-python", delta=UPDATES), timeout=TIMEOUT)
