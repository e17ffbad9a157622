"""Fails if anything that the released .proto files declare is gone or changed in the new ones.

Usage: compare_protos.py RELEASED_FOLDER NEW_FOLDER
"""

import pathlib
import subprocess
import sys
import tempfile

from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorSet


def compile_folder(folder):
    sources = sorted(map(str, pathlib.Path(folder).rglob("*.proto")))
    with tempfile.NamedTemporaryFile() as output:
        protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I", folder]
        subprocess.run([*protoc, f"--descriptor_set_out={output.name}", *sources], check=True)
        return FileDescriptorSet.FromString(output.read()).file


def describe_enum(scope, enum):
    for value in enum.value:
        yield f"value {scope}.{enum.name}.{value.name} = {value.number}"


def describe_message(scope, message):
    name = f"{scope}.{message.name}"
    yield f"message {name}"
    for field in message.field:
        label = FieldDescriptorProto.Label.Name(field.label)
        kind = field.type_name or FieldDescriptorProto.Type.Name(field.type)
        oneof = f" in {message.oneof_decl[field.oneof_index].name}" if field.HasField("oneof_index") else ""
        yield f"field {name}.{field.name} = {field.number}: {label} {kind}{oneof}, {field.json_name} in JSON"
    for nested in message.nested_type:
        yield from describe_message(name, nested)
    for enum in message.enum_type:
        yield from describe_enum(name, enum)


def describe_file(file):
    # The options say where the generated code goes, which users' imports depend on.
    for option, value in file.options.ListFields():
        yield f"option {option.name} = {value}"
    for message in file.message_type:
        yield from describe_message(file.package, message)
    for enum in file.enum_type:
        yield from describe_enum(file.package, enum)
    for service in file.service:
        yield f"service {file.package}.{service.name}"
        for method in service.method:
            takes = "stream " * method.client_streaming + method.input_type
            gives = "stream " * method.server_streaming + method.output_type
            yield f"rpc {file.package}.{service.name}.{method.name}({takes}) returns ({gives})"


def declarations(folder):
    """One line for each thing that a client can depend on. Python's imports name the file too."""
    return {f"{file.name}: {line}" for file in compile_folder(folder) for line in describe_file(file)}


released, new = map(declarations, sys.argv[1:])
if released - new:
    sys.exit("\n".join(f"gone or changed: {line}" for line in sorted(released - new)))
print(f"ok: {len(released)} declarations are kept, and {len(new - released)} are new")
