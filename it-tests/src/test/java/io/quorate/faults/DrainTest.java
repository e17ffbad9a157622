package io.quorate.faults;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.LockAcquireRequest;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.QueuePollRequest;
import io.quorate.proto.v1.WatchRequest;
import java.nio.file.Files;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.Test;

/** How a node process shuts down on SIGTERM while calls are in flight. */
class DrainTest {
  @Test
  void sigtermFinishesWhatItCanEndsWaitsAndWatchesAndExitsWithZero() throws Exception {
    try (NodeProcesses processes = new NodeProcesses("drain", 1)) {
      processes.nodes.startAll();
      ManagedChannel channel = GatewayApi.channelTo(processes.nodes.address(0)).build();
      try {
        var objects = ObjectsGrpc.newFutureStub(channel).withDeadlineAfter(120, SECONDS);
        var lock = LockAcquireRequest.newBuilder().setName("lock");
        lock.getOptionsBuilder().setLeaseMs(600_000).setWaitMs(600_000);
        assertThat(objects.lockAcquire(lock.build()).get(60, SECONDS).hasLease()).isTrue();

        var locking = objects.lockAcquire(lock.build());
        var polling = objects.queuePoll(poll(600_000));
        var brief = objects.queuePoll(poll(1000));
        // One connection keeps the order, so the watch's answer shows that all have arrived.
        var watch =
            KeyValueGrpc.newBlockingStub(channel)
                .withDeadlineAfter(120, SECONDS)
                .watch(WatchRequest.newBuilder().setKey("k").build());
        assertThat(watch.next().hasCurrent()).isTrue();

        assertThat(processes.terminate(0)).isZero();
        assertThat(brief.get(60, SECONDS).getFound()).isFalse();
        assertThatThrownBy(() -> polling.get(60, SECONDS)).hasMessageContaining("not applied");
        assertThatThrownBy(() -> locking.get(60, SECONDS))
            .isInstanceOf(ExecutionException.class)
            .hasMessageContaining("was closed");
        assertThatThrownBy(watch::next)
            .isInstanceOfSatisfying(
                StatusRuntimeException.class,
                e -> assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.UNAVAILABLE));
        assertThat(Files.readAllLines(processes.directory.resolve("n1.log")))
            .as("the log")
            .hasSizeLessThan(5)
            .noneMatch(line -> line.matches(".*(ERROR|WARN |Exception).*"));
      } finally {
        channel.shutdownNow();
      }
    }
  }

  private static QueuePollRequest poll(int waitMillis) {
    return QueuePollRequest.newBuilder().setName("queue").setWaitMs(waitMillis).build();
  }
}
