package io.quorate.server.internal.rpc;

import static java.util.Objects.requireNonNull;

import io.grpc.Context;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.quorate.client.internal.runtime.Channels;
import org.jspecify.annotations.Nullable;

/**
 * The memory that one call holds, charged to its connection: in gRPC's buffers, which we know from
 * what passes through them, and in its handler, which says so itself.
 */
final class Account extends ServerStreamTracer {
  private static final Context.Key<Account> CURRENT = Context.key("quorate-account");
  private static final int CALL_BYTES = 4 << 10;
  private static final int MESSAGE_BYTES = 256;

  /** A stream is ready while gRPC holds less than this of its responses. */
  private static final int READY_BYTES = 32 << 10;

  /** Null once the call is over. */
  private @Nullable Connection connection;

  private Runnable onClose = () -> {};
  private long requested;
  private long received;
  private long halfReceivedBytes;
  private long unsentBytes;
  private long handlerBytes;
  private long charged;

  /** The account of the call whose handler is running. */
  static Account current() {
    return requireNonNull(CURRENT.get());
  }

  void open(Connection on) {
    connection = on;
    on.add(this);
    settle();
  }

  @Nullable Connection connection() {
    return connection;
  }

  boolean isOpen() {
    return connection != null;
  }

  /** Says how much the handler holds now. The call may be cut off within this method. */
  void hold(long bytes) {
    handlerBytes = bytes;
    settle();
  }

  /** Names how the handler lets go. For a connection that is cut, gRPC would tell it too late. */
  void onClose(Runnable letGo) {
    onClose = letGo;
  }

  void requested(int messages) {
    requested += messages;
    settle();
  }

  void ready() {
    unsentBytes = Math.min(unsentBytes, READY_BYTES);
    settle();
  }

  void settle() {
    if (connection != null) {
      // While we ask for no message, gRPC takes in a window's worth and does not tell.
      long unseen = received > 0 && received >= requested ? Channels.FLOW_CONTROL_BYTES : 0;
      long before = charged;
      charged = CALL_BYTES + unseen + halfReceivedBytes + unsentBytes + handlerBytes;
      connection.charge(charged - before);
    }
  }

  void close() {
    Connection was = connection;
    if (was != null) {
      connection = null;
      was.remove(this);
      was.charge(-charged);
      onClose.run();
    }
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(CURRENT, this);
  }

  @Override
  public void inboundWireSize(long bytes) {
    halfReceivedBytes += bytes;
    settle();
  }

  /** Settles only after the handler has had its chance to ask for the next message. */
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
