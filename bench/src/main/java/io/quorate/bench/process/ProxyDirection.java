package io.quorate.bench.process;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One direction of a {@link FaultProxy}, for all its connections. It is used only on the proxy's
 * loop.
 */
final class ProxyDirection {
  /** How many bytes one connection may have in transit before its sender has to wait. */
  private static final int MAX_HELD_BYTES = 8 << 20;

  /** Bytes in transit. An empty packet stands for the end of the connection. */
  private record Packet(ByteBuf bytes, long due) {}

  private final EventLoop loop;
  private final Set<Pipe> pipes = new HashSet<>();
  private long delayNanos;
  private boolean cut;

  ProxyDirection(EventLoop loop) {
    this.loop = loop;
  }

  void connect(Channel from, Channel to) {
    Pipe pipe = new Pipe(from, to);
    pipes.add(pipe);
    from.pipeline().addLast(pipe);
    to.pipeline().addLast(pipe.new Outflow());
    var unused = from.closeFuture().addListener(closed -> pipe.hold(Unpooled.EMPTY_BUFFER));
    unused = to.closeFuture().addListener(closed -> pipe.deliver());
  }

  void delay(long nanos) {
    delayNanos = nanos;
  }

  void setCut(boolean cut) {
    this.cut = cut;
    List.copyOf(pipes).forEach(Pipe::deliver);
  }

  void reset() {
    for (Pipe pipe : List.copyOf(pipes)) {
      var unused = pipe.to.close();
    }
  }

  private final class Pipe extends ChannelInboundHandlerAdapter {
    private final Channel from;
    private final Channel to;
    private final Deque<Packet> held = new ArrayDeque<>();
    private final DeadlineTimer timer = new DeadlineTimer(loop, this::deliver);
    private long heldBytes;

    Pipe(Channel from, Channel to) {
      this.from = from;
      this.to = to;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      hold((ByteBuf) message);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      var unused = context.close();
    }

    void hold(ByteBuf bytes) {
      held.add(new Packet(bytes, loop.nanoTime() + delayNanos));
      heldBytes += bytes.readableBytes();
      deliver();
    }

    void deliver() {
      if (!to.isOpen()) {
        pipes.remove(this);
        held.forEach(packet -> packet.bytes().release());
        held.clear();
        heldBytes = 0;
      }
      while (!cut && !held.isEmpty() && to.isActive() && to.isWritable()) {
        if (held.element().due() - loop.nanoTime() > 0) {
          timer.fireNoLaterThan(held.element().due());
          break;
        }
        send(held.remove().bytes());
      }
      from.config().setAutoRead(heldBytes < MAX_HELD_BYTES);
    }

    private void send(ByteBuf bytes) {
      heldBytes -= bytes.readableBytes();
      var then =
          bytes.isReadable() ? ChannelFutureListener.CLOSE_ON_FAILURE : ChannelFutureListener.CLOSE;
      var unused = to.writeAndFlush(bytes).addListener(then);
    }

    /** Resumes delivery when the receiving end can take more. */
    final class Outflow extends ChannelInboundHandlerAdapter {
      @Override
      public void channelActive(ChannelHandlerContext context) {
        deliver();
      }

      @Override
      public void channelWritabilityChanged(ChannelHandlerContext context) {
        loop.execute(Pipe.this::deliver);
      }
    }
  }
}
