package io.quorate.server.internal.gateway;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.AtomicRegister;
import io.quorate.client.Quorate;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.ReadRequest;
import io.quorate.proto.v1.ReadResponse;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.proto.v1.WriteRequest;
import io.quorate.proto.v1.WriteResponse;
import io.quorate.server.internal.grpc.GrpcBindings;
import io.quorate.server.internal.security.Permission;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The gateway's calls on atomic registers. */
final class RegisterHandlers {
  private static final Codec<ReadResponse> REGISTER_VALUE =
      Codec.of(
          "bytes",
          response -> response.getValue().toByteArray(),
          bytes ->
              ReadResponse.newBuilder().setFound(true).setValue(GrpcBindings.wrap(bytes)).build());

  private RegisterHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            RegistersGrpc.getReadMethod(),
            Permission.READ,
            ReadRequest::getName,
            RegisterHandlers::read),
        binder.unary(
            RegistersGrpc.getWriteMethod(),
            Permission.WRITE,
            WriteRequest::getName,
            RegisterHandlers::write));
  }

  private static CompletableFuture<ReadResponse> read(Quorate quorate, ReadRequest request) {
    return register(quorate, request.getName()).readAsync();
  }

  private static CompletableFuture<WriteResponse> write(Quorate quorate, WriteRequest request) {
    return register(quorate, request.getName())
        .writeAsync(ReadResponse.newBuilder().setValue(request.getValue()).build())
        .thenApply(done -> WriteResponse.getDefaultInstance());
  }

  private static AtomicRegister<ReadResponse> register(Quorate quorate, String name) {
    return quorate.register(name, ReadResponse.getDefaultInstance(), REGISTER_VALUE);
  }
}
