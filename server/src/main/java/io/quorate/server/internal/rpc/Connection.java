package io.quorate.server.internal.rpc;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** One client's socket, beneath gRPC, and the memory that its calls hold. */
final class Connection extends ChannelInboundHandlerAdapter {
  private final Connections all;
  private final Channel channel;
  private final Connections.Ends ends;
  private final Set<Account> accounts = new LinkedHashSet<>();
  private long held;
  private long refused;
  private long unwritten;
  private long lastUsed;
  private boolean ended;

  Connection(Connections all, Channel channel) {
    this.all = all;
    this.channel = channel;
    this.ends = new Connections.Ends(channel.localAddress(), channel.remoteAddress());
    channel.pipeline().addFirst(this);
    var unused = channel.closeFuture().addListener(closed -> end());
  }

  Connections.Ends ends() {
    return ends;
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
    return accounts.stream().mapToLong(Account::unstartedBytes).sum();
  }

  /** Whether so much waits here already that a large response would put the connection at risk. */
  boolean isNearlyFull() {
    return held > all.targetBytes();
  }

  boolean isIdle() {
    return accounts.isEmpty();
  }

  /** When its last call began. One that has made no call comes before all others. */
  long lastUsed() {
    return lastUsed;
  }

  void add(Account account) {
    lastUsed = all.nextCall();
    accounts.add(account);
  }

  void remove(Account account) {
    accounts.remove(account);
  }

  void charge(long bytes) {
    if (!ended) {
      held += bytes;
      all.charge(bytes);
    }
  }

  void countRefused(long bytes) {
    if (!ended) {
      refused += bytes;
      all.countRefused(bytes);
    }
  }

  /** Refuses calls that have not started, the newest first, for as long as the condition holds. */
  void refuseWhile(BooleanSupplier needed) {
    List<Account> calls = List.copyOf(accounts);
    for (int i = calls.size() - 1; i >= 0 && needed.getAsBoolean(); i--) {
      calls.get(i).refuse();
    }
  }

  /** Ends the calls at once, and closes the socket without waiting for the client to read. */
  void cut() {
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
    if (all.isOverBudget()) {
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

  /** Headers escape flow control, and outlive their calls when the client cancels those. */
  private void chargeUnwritten() {
    long before = unwritten;
    unwritten = channel.isActive() ? channel.bytesBeforeWritable() : 0;
    charge(unwritten - before);
  }

  /** Closing from here passes by gRPC's handler, which would wait for the calls to finish. */
  private void closeSocket() {
    if (channel.isOpen()) {
      var unused = requireNonNull(channel.pipeline().context(this)).close();
    }
  }

  private void end() {
    if (!ended) {
      ended = true;
      all.remove(this);
      List.copyOf(accounts).forEach(Account::close);
    }
  }
}
