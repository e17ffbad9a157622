package io.quorate.client.internal.call;

import io.quorate.client.internal.quorum.Transport;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.pipelined.CachedTicket;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** All that a client needs from its surroundings: real threads and sockets, or a simulation. */
public interface ClientRuntime {
  EventLoop loop();

  Transport transport();

  /** Draws a number that no other participant has. Any thread may call this. */
  long newParticipantId();

  /**
   * Makes a bounded cache, in which a participant keeps the ticket of each object that it wrote.
   */
  Map<String, CachedTicket> ticketCache();

  /** Names this process to operators. Any thread may call this. */
  default String label() {
    return "";
  }

  default ClientMetrics metrics() {
    return ClientMetrics.NONE;
  }

  /** Runs users' operations and codecs. Called on the loop. */
  Executor userCode();

  /** Runs tasks that are sure to block, such as transactions. Any thread may call this. */
  Executor blockingCode();

  /** Whether {@link #userCode} runs tasks away from the loop, so that they may block. */
  default boolean hasWorkers() {
    return true;
  }

  /** Completes users' futures. Called on the loop. */
  Executor callbacks();

  /** Blocks the calling thread, which is not the loop's, until the future is complete. */
  void await(CompletableFuture<?> future) throws InterruptedException;

  /** Runs a last task on the loop, and releases everything once its future is complete. */
  void shutDown(Supplier<CompletableFuture<?>> lastTask);
}
