#!/bin/sh
# Generates Python stubs from the .proto files, and runs tour.py with them.
# Usage: run.sh [HOST:PORT]. PYTHON names an interpreter that has grpcio and grpcio-tools, and
# QUORATE_SCRIPT another script to run in place of tour.py.
set -eu
here=$(dirname "$0")
python=${PYTHON:-/usr/bin/python3}
protos=$here/../../proto/src/main/proto
stubs=$(mktemp -d)
trap 'rm -rf "$stubs"' EXIT

"$python" -m grpc_tools.protoc -I "$protos" --python_out="$stubs" --grpc_python_out="$stubs" \
  "$protos"/quorate/v1/*.proto
PYTHONPATH=$stubs:$here "$python" "${QUORATE_SCRIPT:-$here/tour.py}" "$@"
