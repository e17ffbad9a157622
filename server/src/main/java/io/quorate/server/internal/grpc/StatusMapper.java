package io.quorate.server.internal.grpc;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.WrongTypeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells a caller how its call failed, by a status and a trailer. */
public final class StatusMapper {
  private static final Logger LOG = LoggerFactory.getLogger(StatusMapper.class);

  /**
   * Says whether the call may have been applied. A status cannot say that, because gRPC itself may
   * produce any status when a connection breaks.
   */
  private static final Metadata.Key<String> OUTCOME =
      Metadata.Key.of("quorate-outcome", Metadata.ASCII_STRING_MARSHALLER);

  private static final String NOT_APPLIED = "not-applied";

  private StatusMapper() {}

  static void close(ServerCall<?, ?> call, Throwable failure) {
    Status status = statusOf(failure);
    boolean unknown = failure instanceof OutcomeUnknownException || status.equals(Status.INTERNAL);
    Metadata trailers = new Metadata();
    trailers.put(OUTCOME, unknown ? "unknown" : NOT_APPLIED);
    call.close(status.withDescription(failure.getMessage()), trailers);
  }

  public static Metadata notAppliedTrailers() {
    Metadata trailers = new Metadata();
    trailers.put(OUTCOME, NOT_APPLIED);
    return trailers;
  }

  private static Status statusOf(Throwable failure) {
    if (failure instanceof IllegalArgumentException) {
      return Status.INVALID_ARGUMENT;
    } else if (failure instanceof WrongTypeException
        || failure instanceof UnreadableObjectException) {
      return Status.FAILED_PRECONDITION;
    } else if (failure instanceof NotHeldException) {
      return Status.ABORTED;
    } else if (failure instanceof PermissionDeniedException) {
      return Status.PERMISSION_DENIED;
    } else if (failure instanceof ArithmeticException) {
      return Status.OUT_OF_RANGE;
    } else if (failure instanceof UnavailableException) {
      return Status.UNAVAILABLE;
    } else if (failure instanceof OutcomeUnknownException) {
      // Not UNAVAILABLE, which clients and proxies take as permission to send the call again.
      return Status.DEADLINE_EXCEEDED;
    }
    LOG.error("A call failed unexpectedly", failure);
    return Status.INTERNAL;
  }
}
