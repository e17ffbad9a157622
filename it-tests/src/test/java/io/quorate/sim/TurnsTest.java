package io.quorate.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.construction.internal.help.CallId;
import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ReplaceState;
import io.quorate.construction.internal.type.CommandCodec;
import io.quorate.sim.world.SimClient;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How a helper serves turns, seen by callers that send each request by hand. */
class TurnsTest extends Scenario {
  private static final String NAME = "object";
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Duration SHORT = Duration.ofMillis(100);

  private final Quorate reader = client().quorate();

  @BeforeEach
  void create() {
    reader.keyValue().put(NAME, bytes("-"));
  }

  @Test
  void turnsAreGrantedOneAtATimeInOrderOfArrival() {
    List<Turn> turns = Stream.generate(() -> new Turn(LONG)).limit(5).toList();

    for (int i = 0; i < turns.size(); i++) {
      assertThat(turns.subList(i + 1, turns.size())).noneMatch(Turn::isGranted);
      assertThat(turns.get(i).append("" + i)).isInstanceOf(HelpAnswer.Done.class);
    }

    assertThat(value()).isEqualTo("-01234");
  }

  @Test
  void commandWaitsForEarlierTurnsButNotForLaterOnesAndReadWaitsForNone() {
    Turn first = new Turn(LONG);
    CompletableFuture<Long> put = client().quorate().keyValue().putAsync(NAME, bytes("put"));
    Turn second = new Turn(LONG);
    assertThat(value()).isEqualTo("-");
    assertThat(put).isNotDone();

    assertThat(first.append("1")).isInstanceOf(HelpAnswer.Done.class);
    world.get(put);
    runMillis(10);

    assertThat(second.append("2")).isInstanceOf(HelpAnswer.Done.class);
    assertThat(value()).isEqualTo("put2");
  }

  @Test
  void overdueTurnStaysValidWhileNobodyWaits() {
    Turn slow = new Turn(SHORT);
    runMillis(5000);

    assertThat(slow.append("slow")).isInstanceOf(HelpAnswer.Done.class);
    assertThat(value()).isEqualTo("-slow");
  }

  @Test
  void turnPassesToAWaiterWhenItsTimeIsUp() {
    Turn slow = new Turn(SHORT);
    Turn next = new Turn(LONG);
    runMillis(50);
    assertThat(next.isGranted()).isFalse();
    runMillis(50);

    assertThat(slow.append("slow")).isInstanceOf(HelpAnswer.Rejected.class);
    assertThat(next.append("next")).isInstanceOf(HelpAnswer.Done.class);
    assertThat(value()).isEqualTo("-next");
  }

  @Test
  void overdueTurnPassesAtOnceToANewcomer() {
    Turn slow = new Turn(SHORT);
    runMillis(200);

    assertThat(new Turn(LONG).append("new")).isInstanceOf(HelpAnswer.Done.class);
    assertThat(slow.append("slow")).isInstanceOf(HelpAnswer.Rejected.class);
    assertThat(value()).isEqualTo("-new");
  }

  @Test
  void withdrawnTurnsHoldNobodyBack() {
    Turn holder = new Turn(LONG);
    Turn waiter = new Turn(LONG);
    Turn last = new Turn(LONG);

    waiter.withdraw();
    assertThat(last.isGranted()).isFalse();
    holder.withdraw();

    assertThat(holder.append("late")).isInstanceOf(HelpAnswer.Rejected.class);
    assertThat(last.append("last")).isInstanceOf(HelpAnswer.Done.class);
    assertThat(value()).isEqualTo("-last");
  }

  @Test
  void chainOnAStateThatWasNeverCommittedFailsAndTheNextTurnStartsAfresh() {
    Turn first = new Turn(LONG);
    Turn chained = new Turn(LONG);
    Turn fresh = new Turn(LONG);
    client(Routing.DIRECT).quorate().keyValue().put(NAME, bytes("outsider"));

    assertThat(first.append("1")).isInstanceOf(HelpAnswer.Rejected.class);
    assertThat(chained.state().bytes()).isEqualTo(bytes("-1"));
    assertThat(chained.append("2")).isInstanceOf(HelpAnswer.Rejected.class);
    assertThat(fresh.append("3")).isInstanceOf(HelpAnswer.Done.class);

    assertThat(value()).isEqualTo("outsider3");
  }

  private String value() {
    return text(reader.keyValue().get(NAME));
  }

  /** A new client, which asks for a turn at once. */
  private final class Turn {
    private final SimClient caller = client();
    private final CallId id = new CallId(world.clients().size(), now());
    private final CompletableFuture<HelpAnswer> grant = new CompletableFuture<>();
    private Cancellable latestRequest = Cancellable.NOTHING;

    Turn(Duration length) {
      send(new HelpRequest.Turn(NAME, now(), id, length.toNanos()), grant);
    }

    boolean isGranted() {
      return grant.isDone();
    }

    ObjectState state() {
      assertThat(grant).as("the grant of the turn").isDone();
      return ((HelpAnswer.Done) grant.join()).state();
    }

    /** Ends the turn with a value that has the text added. */
    HelpAnswer append(String text) {
      ObjectState before = state();
      byte[] value = bytes(new String(before.bytes(), UTF_8) + text);
      ObjectState after = new ObjectState(before.type(), value, before.version() + 1);
      CompletableFuture<HelpAnswer> answer = new CompletableFuture<>();
      send(
          new HelpRequest.Apply(
              NAME,
              now(),
              new CallId(id.caller(), id.number() + 1),
              now() + SECONDS.toMicros(10),
              after.version(),
              id.number(),
              List.of(CommandCodec.encode(new ReplaceState(after))),
              false),
          answer);
      return world.get(answer);
    }

    void withdraw() {
      caller.process().execute(latestRequest::cancel);
      runMillis(10);
    }

    private void send(HelpRequest request, CompletableFuture<HelpAnswer> answer) {
      HelperLink helpers = caller.client().context().replicas().helpers();
      caller
          .process()
          .execute(() -> latestRequest = helpers.helperFor(NAME).send(request, answer::complete));
      runMillis(10);
    }

    private long now() {
      return caller.process().wallMicros();
    }
  }
}
