package io.quorate.server.internal.grpc;

import io.grpc.KnownLength;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quorate.client.internal.wire.WireCodec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Refuses messages that are too large, as sent or once inflated, and those that cannot be read.
 * This takes the place of gRPC's own limit, which logs a stack trace for each such message, cannot
 * say that the call was not applied, and answers one that inflates too far with UNKNOWN.
 *
 * <p>The call's {@link CallMemoryTracker} notices an oversized message while it is still arriving.
 */
final class MessageLimit {
  static final int MAX_BYTES = WireCodec.MAX_MESSAGE_BYTES;
  static final Status TOO_LARGE =
      Status.RESOURCE_EXHAUSTED.withDescription(
          "a message may have at most " + MAX_BYTES + " bytes, also once it is decompressed");

  private MessageLimit() {}

  /** Every service of the server must pass through here, or its messages have no limit. */
  static ServerServiceDefinition on(ServerServiceDefinition service) {
    return GrpcBindings.service(
        service.getServiceDescriptor(),
        service.getMethods().stream().<ServerMethodDefinition<?, ?>>map(MessageLimit::on).toList());
  }

  private static <Q, A> ServerMethodDefinition<Q, A> on(ServerMethodDefinition<Q, A> method) {
    MethodDescriptor<Q, A> descriptor = method.getMethodDescriptor();
    return ServerMethodDefinition.create(
        descriptor.toBuilder()
            .setRequestMarshaller(new LimitedMarshaller<>(descriptor.getRequestMarshaller()))
            .build(),
        method.getServerCallHandler());
  }

  /**
   * Ends a call without involving its handler, because of a message that the handler will not see.
   */
  static void reject(RevocableServerCall<?, ?> call, Status status) {
    // On a stream of requests, the earlier ones may have been applied.
    boolean onlyRequest = call.getMethodDescriptor().getType().clientSendsOneMessage();
    call.revoke(status, onlyRequest ? StatusMapper.notAppliedTrailers() : new Metadata());
  }

  private record LimitedMarshaller<Q>(MethodDescriptor.Marshaller<Q> unlimited)
      implements MethodDescriptor.Marshaller<Q> {
    @Override
    public InputStream stream(Q message) {
      return unlimited.stream(message);
    }

    @Override
    public Q parse(InputStream message) {
      try {
        if (message instanceof KnownLength) {
          return message.available() > MAX_BYTES ? reject(TOO_LARGE) : unlimited.parse(message);
        }
        byte[] inflated = message.readNBytes(MAX_BYTES + 1);
        return inflated.length > MAX_BYTES
            ? reject(TOO_LARGE)
            : unlimited.parse(new ByteArrayInputStream(inflated));
      } catch (IOException | StatusRuntimeException e) {
        return reject(
            Status.INVALID_ARGUMENT.withDescription("malformed message: " + e.getMessage()));
      }
    }

    /** gRPC would log an exception, so it gets an empty message, which reaches no handler. */
    private Q reject(Status status) {
      CallMemoryTracker.current().rejectMessage(status);
      return unlimited.parse(InputStream.nullInputStream());
    }
  }
}
