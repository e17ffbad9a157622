package io.quorate.server.internal.grpc;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** One client's socket, beneath gRPC or HTTP, and the memory that its calls hold. */
public final class TrackedConnection extends ChannelInboundHandlerAdapter {
  private final ConnectionMemoryBudget budget;
  private final Channel channel;
  private final ConnectionMemoryBudget.SocketAddresses addresses;
  private final Set<CallMemoryTracker> openCalls = new LinkedHashSet<>();
  private long held;
  private long refused;
  private long unwritten;
  private long unparsed;
  private long lastUsed;
  private boolean ended;

  TrackedConnection(ConnectionMemoryBudget budget, Channel channel) {
    this.budget = budget;
    this.channel = channel;
    this.addresses =
        new ConnectionMemoryBudget.SocketAddresses(channel.localAddress(), channel.remoteAddress());
    channel.pipeline().addFirst(this);
    var unused = channel.closeFuture().addListener(closed -> end());
  }

  ConnectionMemoryBudget.SocketAddresses addresses() {
    return addresses;
  }

  long held() {
    return held;
  }

  /** The part of {@link #held} that belongs to calls that have been refused. */
  long refused() {
    return refused;
  }

  /** The part of {@link #held} that belongs to calls that can be refused, or have been. */
  long unstartedBytes() {
    return openCalls.stream().mapToLong(CallMemoryTracker::unstartedBytes).sum();
  }

  /** Whether so much waits here already that a large response would put the connection at risk. */
  public boolean isNearlyFull() {
    return held > budget.targetBytes();
  }

  boolean isIdle() {
    return openCalls.isEmpty();
  }

  /** When its last call began. One that has made no call comes before all others. */
  long lastUsed() {
    return lastUsed;
  }

  void add(CallMemoryTracker call) {
    lastUsed = budget.nextCall();
    openCalls.add(call);
  }

  void remove(CallMemoryTracker call) {
    openCalls.remove(call);
  }

  void charge(long bytes) {
    if (!ended) {
      held += bytes;
      budget.charge(bytes);
    }
  }

  void countRefused(long bytes) {
    if (!ended) {
      refused += bytes;
      budget.countRefused(bytes);
    }
  }

  /** Refuses calls that have not started, the newest first, for as long as the condition holds. */
  void refuseWhile(BooleanSupplier needed) {
    List<CallMemoryTracker> calls = List.copyOf(openCalls);
    for (int i = calls.size() - 1; i >= 0 && needed.getAsBoolean(); i--) {
      calls.get(i).refuse();
    }
  }

  /** Ends the calls at once, and closes the socket without waiting for the client to read. */
  void disconnect() {
    end();
    if (channel.isRegistered()) {
      // Not within this call, which may come from deep inside gRPC's own reading or writing.
      channel.eventLoop().execute(this::closeSocket);
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    context.fireChannelActive();
    if (ended) {
      closeSocket();
    }
  }

  /**
   * The loop writes refusals only after it has read from every socket, so while those are needed to
   * free memory, each socket gets just one read in each turn.
   */
  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    context.fireChannelRead(bytes);
    if (budget.isOverBudget()) {
      channel.config().setAutoRead(false);
      channel.eventLoop().execute(() -> channel.config().setAutoRead(true));
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.fireChannelReadComplete();
    chargeUnwritten();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    context.fireChannelWritabilityChanged();
    chargeUnwritten();
  }

  /**
   * Charges the bytes in the socket's queue. Headers are not subject to flow control, and they stay
   * there even if the client cancels their calls.
   */
  public void chargeUnwritten() {
    long before = unwritten;
    // A socket whose output is shut down has no queue, and Netty then reports the largest number.
    long queued = channel.bytesBeforeWritable();
    unwritten = channel.isActive() && queued != Long.MAX_VALUE ? queued : 0;
    charge(unwritten - before);
  }

  /** Charges the input that has been read, and belongs to no call yet. */
  public void chargeUnparsed(long bytes) {
    long before = unparsed;
    unparsed = bytes;
    charge(unparsed - before);
  }

  /** Closing from this handler bypasses gRPC's, which would wait for the calls to finish. */
  private void closeSocket() {
    if (channel.isOpen()) {
      var unused = requireNonNull(channel.pipeline().context(this)).close();
    }
  }

  private void end() {
    if (!ended) {
      ended = true;
      budget.remove(this);
      List.copyOf(openCalls).forEach(CallMemoryTracker::close);
    }
  }
}
