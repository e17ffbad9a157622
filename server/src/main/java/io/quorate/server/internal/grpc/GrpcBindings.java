package io.quorate.server.internal.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCallHandler;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * Binds methods so that their handlers parse the requests. gRPC's own parsing answers a malformed
 * one with "application error", which does not name the cause.
 */
public final class GrpcBindings {
  private static final MethodDescriptor.Marshaller<ByteString> UNPARSED =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(ByteString value) {
          return value.newInput();
        }

        @Override
        public ByteString parse(InputStream stream) {
          try {
            if (!(stream instanceof KnownLength)) {
              return ByteString.readFrom(stream);
            }
            byte[] bytes = new byte[stream.available()];
            stream.readNBytes(bytes, 0, bytes.length);
            return UnsafeByteOperations.unsafeWrap(bytes);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private GrpcBindings() {}

  static <A> ServerMethodDefinition<ByteString, A> method(
      MethodDescriptor<?, A> method, ServerCallHandler<ByteString, A> handler) {
    return ServerMethodDefinition.create(
        method.toBuilder(UNPARSED, method.getResponseMarshaller()).build(), handler);
  }

  /** Keeps the generated schema, which is what reflection serves. */
  public static ServerServiceDefinition service(
      ServiceDescriptor generated, List<ServerMethodDefinition<?, ?>> methods) {
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(generated.getName())
            .setSchemaDescriptor(generated.getSchemaDescriptor());
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(service::addMethod);
    return service.build();
  }

  /**
   * Parses a request of the given method.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  static <Q extends Message> Q parse(MethodDescriptor<Q, ?> method, ByteString bytes) {
    var marshaller = (MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller();
    Q prototype = requireNonNull(marshaller.getMessagePrototype());
    try {
      return marshaller.getMessageClass().cast(prototype.getParserForType().parseFrom(bytes));
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(
          "malformed " + prototype.getDescriptorForType().getName() + ": " + e.getMessage(), e);
    }
  }

  /** Wraps an array without copying it. Nobody may change it afterwards. */
  public static ByteString wrap(byte[] bytes) {
    return UnsafeByteOperations.unsafeWrap(bytes);
  }
}
