package io.quorate.faults;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.concurrent.ExecutionException;

class DrainTest {
  @Test
  void sigtermFinishesWhatItCanEndsWaitsAndWatchesAndExitsWithZero() throws Exception {
    try (Rig rig = new Rig("drain", 1)) {
      rig.nodes.startAll();
      ManagedChannel channel = GatewayDoor.channelTo(rig.nodes.address(0)).build();
      try (Quorate quorate = rig.connect()) {
        var objects = ObjectsGrpc.newFutureStub(channel);
        var lock = LockAcquireRequest.newBuilder().setName("lock");
        lock.getOptionsBuilder().setLeaseMs(600_000).setWaitMs(600_000);
        assertThat(objects.lockAcquire(lock.build()).get(60, SECONDS).hasLease()).isTrue();

        var locking = objects.lockAcquire(lock.build());
        var polling = objects.queuePoll(poll("idle"));
        var fed = objects.queuePoll(poll("fed"));
        // One connection keeps the order, so the watch's answer shows that all have arrived.
        var watch =
            KeyValueGrpc.newBlockingStub(channel)
                .withDeadlineAfter(120, SECONDS)
                .watch(WatchRequest.newBuilder().setKey("k").build());
        assertThat(watch.next().hasCurrent()).isTrue();
        quorate.queue("fed", Codecs.strings()).offer("item");

        assertThat(rig.terminate(0)).isZero();
        assertThat(fed.get(60, SECONDS).getItem().toStringUtf8()).isEqualTo("item");
        assertThatThrownBy(() -> polling.get(60, SECONDS)).hasMessageContaining("not applied");
        assertThatThrownBy(() -> locking.get(60, SECONDS))
            .isInstanceOf(ExecutionException.class)
            .hasMessageContaining("was closed");
        assertThatThrownBy(watch::next)
            .isInstanceOfSatisfying(
                StatusRuntimeException.class,
                e -> assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.UNAVAILABLE));
        assertThat(Files.readAllLines(rig.directory.resolve("n1.log")))
            .as("the log")
            .hasSizeLessThan(5)
            .noneMatch(line -> line.matches(".*(ERROR|WARN |Exception).*"));
      } finally {
        channel.shutdownNow();
      }
    }
  }

  private static QueuePollRequest poll(String queue) {
    return QueuePollRequest.newBuilder().setName(queue).setWaitMs(600_000).build();
  }
}
