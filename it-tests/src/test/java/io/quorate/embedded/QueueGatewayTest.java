package io.quorate.embedded;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.UnavailableException;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.QueueAcknowledgeRequest;
import io.quorate.proto.v1.QueueClaimRequest;
import io.quorate.proto.v1.QueueClaimResponse;
import io.quorate.proto.v1.QueueOfferRequest;
import io.quorate.proto.v1.QueuePollRequest;
import io.quorate.proto.v1.QueueReleaseRequest;
import io.quorate.proto.v1.QueueRenewRequest;
import io.quorate.proto.v1.QueueSizeRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Queues on real nodes, through plain generated stubs and through the SDK. */
class QueueGatewayTest extends SharedCluster {
  private final List<ManagedChannel> channels = new ArrayList<>();

  @BeforeAll
  void openChannels() {
    for (String endpoint : cluster.endpoints().split(",", -1)) {
      channels.add(Grpc.newChannelBuilder(endpoint, InsecureChannelCredentials.create()).build());
    }
  }

  @AfterAll
  void closeChannels() {
    channels.forEach(ManagedChannel::shutdownNow);
  }

  @Test
  void claimMadeAtOneNodeGoesOnAtTheOthers() {
    node(0).queueOffer(offer("jobs", bytes("first")));
    quorate.queue("jobs", Codecs.strings()).offer("second");
    QueueClaimResponse claim = node(1).queueClaim(claim("jobs", 600_000, 0));
    assertThat(claim.getItem().toStringUtf8()).isEqualTo("first");
    assertThat(node(2).queueSize(QueueSizeRequest.newBuilder().setName("jobs").build()).getSize())
        .isEqualTo(2);
    var renew = QueueRenewRequest.newBuilder().setName("jobs").setToken(claim.getToken()).build();
    node(2).queueRenew(renew);
    node(0)
        .queueRelease(
            QueueReleaseRequest.newBuilder().setName("jobs").setToken(claim.getToken()).build());
    failsWith(() -> node(2).queueRenew(renew), Status.ABORTED, "no claim with token");

    QueueClaimResponse again = node(2).queueClaim(claim("jobs", 600_000, 0));
    assertThat(again.getDeliveries()).isEqualTo(2);
    node(0)
        .queueAcknowledge(
            QueueAcknowledgeRequest.newBuilder()
                .setName("jobs")
                .setToken(again.getToken())
                .build());
    assertThat(node(1).queuePoll(poll("jobs", 0)).getItem().toStringUtf8()).isEqualTo("second");
    assertThat(node(1).queuePoll(poll("jobs", 0)).getFound()).isFalse();
  }

  @Test
  void waitingPollGetsTheLargestItemOnceItsLeaseRunsOut() {
    byte[] item = randomBytes(QueueType.MAX_ITEM_BYTES, 1);
    node(0).queueOffer(offer("large", item));
    assertThat(node(1).queueClaim(claim("large", 200, 0)).getFound()).isTrue();
    assertThat(node(2).queuePoll(poll("large", 50_000)).getItem())
        .isEqualTo(ByteString.copyFrom(item));
  }

  @Test
  void waitEndsInTimeForTheDeadline() {
    assertThat(node(0).queuePoll(poll("idle", 0)).getFound()).isFalse();
    var shortDeadline = node(0).withDeadlineAfter(4, SECONDS);
    assertThat(shortDeadline.queuePoll(poll("idle", 3_600_000)).getFound()).isFalse();
  }

  @Test
  void callerThatLeftTakesNothing() {
    Future<?> left = ObjectsGrpc.newFutureStub(channels.get(0)).queuePoll(poll("left", 600_000));
    // Calls on one connection arrive in order, so each of these comes after the step before it.
    assertThat(node(0).queuePoll(poll("left", 1)).getFound()).isFalse();
    left.cancel(true);
    assertThat(node(0).queuePoll(poll("left", 1)).getFound()).isFalse();
    node(0).queueOffer(offer("left", bytes("kept")));
    assertThat(node(0).queuePoll(poll("left", 0)).getItem().toStringUtf8()).isEqualTo("kept");
  }

  @Test
  void interruptEndsATake() {
    FifoQueue<String> queue = quorate.queue("interrupted", Codecs.strings());
    Thread.currentThread().interrupt();
    assertThatThrownBy(queue::take).isInstanceOf(UnavailableException.class);
    assertThat(Thread.interrupted()).isTrue();
    queue.offer("kept");
    assertThat(queue.poll()).contains("kept");
  }

  @Test
  void negativeWaitIsZeroAndAHugeOneIsAccepted() {
    assertThat(node(0).queuePoll(poll("any-wait", -1)).getFound()).isFalse();
    quorate.queue("any-wait", Codecs.strings()).offer("item");
    assertThat(node(0).queuePoll(poll("any-wait", Long.MAX_VALUE)).getFound()).isTrue();
  }

  @Test
  void badRequestsAreNamed() {
    Status invalid = Status.INVALID_ARGUMENT;
    failsWith(() -> node(0).queueClaim(claim("bad", 0, 0)), invalid, "the lease must be");
    failsWith(() -> node(0).queueClaim(claim("bad", Long.MAX_VALUE, 0)), invalid, "the lease");

    failsWith(() -> node(0).queuePoll(poll("", 0)), invalid, "the name is empty");
    failsWith(() -> node(0).queueOffer(offer("bad", new byte[1 << 20])), invalid, "too large");
    quorate.counter("counter").add(1);
    failsWith(() -> node(0).queuePoll(poll("counter", 9)), Status.FAILED_PRECONDITION, "not queue");
  }

  private ObjectsGrpc.ObjectsBlockingStub node(int index) {
    return ObjectsGrpc.newBlockingStub(channels.get(index))
        .withDeadlineAfter(TIMEOUT.toSeconds(), SECONDS);
  }

  private static QueueOfferRequest offer(String name, byte[] item) {
    return QueueOfferRequest.newBuilder().setName(name).setItem(ByteString.copyFrom(item)).build();
  }

  private static QueuePollRequest poll(String name, long waitMillis) {
    return QueuePollRequest.newBuilder().setName(name).setWaitMs(waitMillis).build();
  }

  private static QueueClaimRequest claim(String name, long leaseMillis, long waitMillis) {
    return QueueClaimRequest.newBuilder()
        .setName(name)
        .setLeaseMs(leaseMillis)
        .setWaitMs(waitMillis)
        .build();
  }

  private static void failsWith(Runnable call, Status status, String cause) {
    Status found = catchThrowableOfType(StatusRuntimeException.class, call::run).getStatus();
    assertThat(found.getCode()).isEqualTo(status.getCode());
    assertThat(found.getDescription()).contains(cause);
  }
}
