package io.quorate.server.internal.grpc;

import static java.util.Objects.requireNonNull;

import io.grpc.Context;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.quorate.client.internal.grpc.ChannelFactory;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the memory that one call holds, and charges it to the call's connection. The share in
 * gRPC's buffers is estimated from what passes through them, and the handler reports its own.
 */
public final class CallMemoryTracker extends ServerStreamTracer {
  private static final Context.Key<CallMemoryTracker> CURRENT = Context.key("quorate-account");
  private static final int CALL_BYTES = 4 << 10;
  private static final int MESSAGE_BYTES = 256;

  /** A stream is ready while gRPC holds less than this of its responses. */
  private static final int READY_BYTES = 32 << 10;

  /** Null once the call is over. */
  private @Nullable TrackedConnection connection;

  private Runnable onClose = () -> {};
  private Consumer<Status> onBadMessage = status -> {};

  /** Ends the call as not applied. It is set only while the call has certainly had no effect. */
  private @Nullable Runnable refusal;

  private boolean refused;
  private boolean halfClosed;
  private long requested;
  private long received;
  private long halfReceivedBytes;
  private long unsentBytes;
  private long handlerBytes;
  private long charged;

  /** The tracker of the call whose handler is running. */
  public static CallMemoryTracker current() {
    return requireNonNull(CURRENT.get());
  }

  void open(TrackedConnection on) {
    connection = on;
    on.add(this);
    updateCharge();
  }

  public @Nullable TrackedConnection connection() {
    return connection;
  }

  boolean isOpen() {
    return connection != null;
  }

  /** Reports how much the handler holds now. The connection may be closed within this method. */
  public void setHandlerBytes(long bytes) {
    handlerBytes = bytes;
    updateCharge();
  }

  /**
   * Sets how the handler releases what it holds. When the budget closes a connection, gRPC's own
   * notice would come too late.
   */
  public void onClose(Runnable release) {
    onClose = release;
  }

  void onBadMessage(Consumer<Status> endCall) {
    onBadMessage = endCall;
  }

  /** Ends the call because of the message that is arriving. */
  void rejectMessage(Status status) {
    onBadMessage.accept(status);
  }

  /** Sets how to end the call as not applied, should memory run short before it starts. */
  void allowRefusal(Runnable endCall) {
    refusal = endCall;
  }

  /** Must come before the call can have any effect. */
  void forbidRefusal() {
    refusal = null;
  }

  /** Refuses the call, if it has not started. Its memory stays charged until gRPC lets go of it. */
  void refuse() {
    Runnable endCall = refusal;
    if (endCall != null && connection != null && !refused) {
      refused = true;
      connection.countRefused(charged);
      endCall.run();
    }
  }

  /** What the call holds, if it can be refused or has been. */
  long unstartedBytes() {
    return refusal != null || refused ? charged : 0;
  }

  /** The client has sent its last message, and the handler has had them all. */
  void halfClosed() {
    halfClosed = true;
    updateCharge();
  }

  void requested(int messages) {
    requested += messages;
    updateCharge();
  }

  void onReady() {
    unsentBytes = Math.min(unsentBytes, READY_BYTES);
    updateCharge();
  }

  void updateCharge() {
    if (connection != null) {
      // While we ask for no message, gRPC takes in a window's worth and does not tell.
      boolean paused = !halfClosed && received > 0 && received >= requested;
      long unseen = paused ? ChannelFactory.FLOW_CONTROL_BYTES : 0;
      long before = charged;
      charged = CALL_BYTES + unseen + halfReceivedBytes + unsentBytes + handlerBytes;
      charge(connection, charged - before);
    }
  }

  void close() {
    TrackedConnection was = connection;
    if (was != null) {
      connection = null;
      was.remove(this);
      charge(was, -charged);
      onClose.run();
    }
  }

  private void charge(TrackedConnection to, long bytes) {
    if (refused) {
      to.countRefused(bytes);
    }
    to.charge(bytes);
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(CURRENT, this);
  }

  @Override
  public void inboundWireSize(long bytes) {
    halfReceivedBytes += bytes;
    if (halfReceivedBytes > MessageLimit.MAX_BYTES) {
      rejectMessage(MessageLimit.TOO_LARGE);
    }
    updateCharge();
  }

  /**
   * The charge is updated only after the handler has had its chance to ask for the next message.
   */
  @Override
  public void inboundMessageRead(int number, long wireBytes, long plainBytes) {
    halfReceivedBytes = 0;
    received++;
  }

  @Override
  public void outboundWireSize(long bytes) {
    unsentBytes += MESSAGE_BYTES + bytes;
  }

  /** For a call that ends well, this comes only when its last response has been written. */
  @Override
  public void streamClosed(Status status) {
    close();
  }
}
