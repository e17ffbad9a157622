package io.quorate.client.internal.call;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.construction.internal.call.ClientMetrics;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

class PendingCallsTest {
  @Test
  void callCountsAgainstTheLimitUntilItsCallbackRuns() throws InterruptedException {
    BlockingQueue<Runnable> callbacks = new LinkedBlockingQueue<>();
    try (NettyLoop loop = new NettyLoop("test")) {
      PendingCalls calls = new PendingCalls(loop, () -> "late", ClientMetrics.NONE);
      calls.start(
          new CallRequest<Integer>("x", 0, call -> call.succeed(1)),
          SECONDS.toNanos(60),
          callbacks::add,
          outcome -> {});
      Runnable callback = callbacks.take();
      assertThat(calls.hasPending()).isTrue();
      callback.run();
      assertThat(calls.hasPending()).isFalse();
    }
  }
}
