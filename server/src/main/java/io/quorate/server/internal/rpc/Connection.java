package io.quorate.server.internal.rpc;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One client's socket, beneath gRPC, and the memory that its calls hold. */
final class Connection extends ChannelInboundHandlerAdapter {
  private final Connections all;
  private final Channel channel;
  private final Connections.Ends ends;
  private final Set<Account> accounts = new HashSet<>();
  private long held;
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
