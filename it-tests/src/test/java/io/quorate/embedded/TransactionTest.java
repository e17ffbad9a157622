package io.quorate.embedded;

import static io.quorate.client.contract.Fixtures.MIB;
import static io.quorate.client.contract.Fixtures.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Transaction;
import io.quorate.client.contract.TransactionContract;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.TxnRequest;
import io.quorate.proto.v1.TxnResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The contract of transactions, their limits, and {@code Txn} on the gateway. */
class TransactionTest extends SharedCluster implements TransactionContract {
  private ManagedChannel channel;
  private KeyValueGrpc.KeyValueBlockingStub stub;

  @BeforeAll
  void openChannel() {
    channel =
        Grpc.newChannelBuilder(cluster.endpoint(1), InsecureChannelCredentials.create()).build();
    stub = KeyValueGrpc.newBlockingStub(channel).withDeadlineAfter(Duration.ofMinutes(5));
  }

  @AfterAll
  void closeChannel() {
    channel.shutdownNow();
  }

  @Test
  void writesUpToItsLimitsAndNoFurther() {
    String longName = "limit/" + "n".repeat(1000);
    refused(() -> putAll("limit/many/", 513, 1), "writes at most 512 names");
    refused(() -> putAll("limit/large/", 5, MIB), "writes at most 4 MiB");
    assertThat(quorate.catalog().count("limit/")).isZero();

    for (int round = 0; round < 2; round++) { // The second has a value and an intent in each cell.
      putAll(longName, 512, 1);
      putAll("limit/large/", 4, MIB);
    }
    assertThat(quorate.catalog().count("limit/")).isEqualTo(516);
    assertThat(quorate.keyValue().get("limit/large/3").orElseThrow().value()).hasSize(MIB);
  }

  @Test
  void readsTenThousandNamesAndNoMore() {
    List<String> names = IntStream.range(0, 10_000).mapToObj(i -> "wide/" + i).toList();
    Function<Transaction, Long> count =
        tx -> {
          tx.prefetch(names);
          return names.stream().filter(name -> tx.get(name).isPresent()).count();
        };
    quorate.keyValue().put("wide/77", bytes("x"));

    assertThat(quorate.transact(count)).isEqualTo(1);
    refused(
        () -> quorate.transact(tx -> count.apply(tx) + tx.counter("one more").get()),
        "at most 10,000 names");
  }

  @Test
  void listingShowsOwnWritesAndNoOtherType() {
    quorate.keyValue().put("own/a", bytes("a"));
    quorate.keyValue().put("own/b", bytes("b"));
    quorate.counter("own/count").add(1);

    List<String> listed =
        quorate.transact(
            tx -> {
              tx.put("own/d", bytes("d"));
              tx.delete("own/a");
              return tx.list("own/").map(KeyValue.Entry::key).toList();
            });

    assertThat(listed).containsExactly("own/b", "own/d");
    assertThat(quorate.keyValue().list("own/")).map(KeyValue.Entry::key).isEqualTo(listed);
  }

  @Test
  void keysAreBoundToALeaseWithin() {
    try (Lease session = quorate.session("bound/", Duration.ofMinutes(1))) {
      quorate.transact(
          tx -> {
            tx.keyValue().withLease(session).put("bound/a", bytes("a"));
            return tx.keyValue().withLease(session).put("bound/b", bytes("b"));
          });
      assertThat(quorate.catalog().ofKeys().list("bound/"))
          .map(info -> info.lease().orElseThrow())
          .containsExactly(session.name(), session.name());
    }
  }

  @Test
  void txnRunsOneListOrTheOtherAndShowsTheCommittedVersion() throws Exception {
    String request =
        """
        {"compare": [{"name": "g/key", "absent": true}, {"name": "g/object", "version": 0}],
         "success": [{"put": {"key": "g/key", "value": "eA=="}},
                     {"objectPut": {"name": "g/object", "type": "string", "state": "eQ=="}},
                     {"counterAdd": {"name": "g/count", "delta": 4}},
                     {"list": {"prefix": "g/"}}],
         "failure": [{"objectGet": {"name": "g/object"}}]}
        """;

    TxnResponse first = txn(request);
    long version = quorate.keyValue().get("g/key").orElseThrow().version();
    assertThat(first.getSucceeded()).isTrue();
    assertThat(
            List.of(
                first.getVersion(),
                first.getResults(0).getPut().getVersion(),
                first.getResults(1).getObjectPut().getVersion(),
                first.getResults(3).getList().getEntries(0).getVersion()))
        .containsOnly(version);

    TxnResponse second = txn(request);
    assertThat(second.getSucceeded()).isFalse();
    assertThat(second.getVersion()).isZero();
    assertThat(second.getResults(0).getObjectGet().getState().toStringUtf8()).isEqualTo("y");
    assertThat(quorate.counter("g/count").get()).isEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'name': 'cmp/m', 'value': 'bQ==' | true",
        "'name': 'cmp/m', 'value': 'bg==', 'operator': 'LESS' | true",
        "'name': 'cmp/m', 'value': 'bg==', 'operator': 'GREATER' | false",
        "'name': 'cmp/m', 'version': 0, 'operator': 'GREATER' | true",
        "'name': 'cmp/m', 'absent': true | false",
        "'name': 'cmp/none', 'value': '', 'operator': 'NOT_EQUAL' | false",
        "'name': 'cmp/none', 'absent': false, 'operator': 'NOT_EQUAL' | true"
      },
      quoteCharacter = '`')
  void comparisons(String comparison, boolean holds) throws Exception {
    quorate.keyValue().put("cmp/m", bytes("m"));
    assertThat(txn("{'compare': [{" + comparison + "}]}").getSucceeded()).isEqualTo(holds);
  }

  @Test
  void txnThatFailsChangesNothing() {
    quorate.queue("bad/queue", Codecs.strings()).offer("item");
    String put = "{'put': {'key': 'bad/key'}}";
    Map<String, String> failures =
        Map.of(
            "{'success': [" + put + "], 'failure': [{}]}", "INVALID_ARGUMENT: an operation",
            "{'compare': [{'name': 'a'}], 'failure': [" + put + "]}",
                "INVALID_ARGUMENT: a comparison",
            "{'compare': [{'name': 'bad/queue', 'version': 0}], 'failure': [" + put + "]}",
                "FAILED_PRECONDITION",
            "{'success': [" + put + ", {'put': {'key': 'bad/queue'}}]}", "FAILED_PRECONDITION",
            "{'success': [" + put + ", {'put': {'key': 'k', 'lease': {'name': 'l', 'token': 1}}}]}",
                "ABORTED");

    failures.forEach(
        (request, error) -> assertThatThrownBy(() -> txn(request)).hasMessageStartingWith(error));
    assertThat(quorate.keyValue().get("bad/key")).isEmpty();
  }

  private TxnResponse txn(String json) throws InvalidProtocolBufferException {
    TxnRequest.Builder request = TxnRequest.newBuilder();
    JsonFormat.parser().merge(json.replace('\'', '"'), request);
    return stub.txn(request.build());
  }

  private void putAll(String prefix, int count, int size) {
    quorate.transact(
        tx -> {
          IntStream.range(0, count).forEach(i -> tx.put(prefix + i, new byte[size]));
          return true;
        });
  }
}
