package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Election;
import io.quorate.client.Election.Leader;
import io.quorate.client.Election.Leadership;
import io.quorate.client.WrongTypeException;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Leader elections and their observers. */
class ElectionTest extends LeaseScenario {
  private final SimClient ada = client();
  private final SimClient bob = client();
  private final SimClient eve = client();
  private final List<String> seen = new ArrayList<>();

  @Test
  void observerHearsOfEachLeaderOnce() {
    Election.Observation observation = observe();
    Leadership first = electionOf(ada).campaign("ada");
    assertThat(electionOf(eve).campaign("eve", Duration.ofMillis(50))).isEmpty();
    CompletableFuture<Leadership> second = electionOf(bob).campaignAsync("bob");
    runMillis(5000);
    assertThat(electionOf(eve).leader()).contains(new Leader("ada", first.token()));
    first.resign();
    runMillis(100);
    second.join().resign();
    runMillis(100);
    assertThat(electionOf(eve).leader()).isEmpty();
    observation.close();
    electionOf(ada).campaign("unseen");
    runMillis(100);
    assertThat(seen).containsExactly("nobody", "ada", "bob", "nobody");
    assertThat(observation.ended()).isCompleted();
  }

  @Test
  void clusterThatStopsForLongerThanTheLeaseComesBackWithOneLeader() {
    Leadership old = electionOf(ada).campaign("ada");
    observe();
    var bobs = electionOf(bob).campaignAsync("bob");
    var adas = old.lost().thenCompose(why -> electionOf(ada).campaignAsync("ada again"));
    runMillis(100);
    world.nodes().forEach(SimNode::crash);
    runMillis(2 * LEASE.toMillis());
    assertThat(old.lost()).isDone();
    assertThat(bobs).isNotDone();

    world.nodes().forEach(SimNode::start);
    assertThat(timeUntil(CompletableFuture.anyOf(adas, bobs))).isLessThan(MAX_TAKEOVER_TIME);
    runMillis(10_000);
    assertThat(adas).isNotDone();
    assertThat(bobs.join().isHeld()).isTrue();
    assertThat(bobs.join().token()).isGreaterThan(old.token());
    assertThat(seen).containsExactly("ada", "bob");
  }

  @Test
  void observationEndsWithItsCause() {
    lockOf(ada).acquire();
    var mistyped = eve.quorate().election("l").observe(leader -> {});
    var throwing = electionOf(eve).observe(leader -> seen.add(leader.orElseThrow().value()));
    var orphaned = electionOf(bob).observe(leader -> {});
    runMillis(100);
    bob.quorate().close();
    runMillis(100);
    assertThatThrownBy(() -> mistyped.ended().getNow(null))
        .hasCauseInstanceOf(WrongTypeException.class);
    assertThatThrownBy(() -> throwing.ended().getNow(null))
        .hasCauseInstanceOf(NoSuchElementException.class);
    assertThatThrownBy(() -> orphaned.ended().getNow(null)).hasMessageContaining("closed");
  }

  private Election.Observation observe() {
    Election.Observation observation =
        electionOf(eve).observe(leader -> seen.add(leader.map(Leader::value).orElse("nobody")));
    runMillis(10);
    return observation;
  }

  private static Election electionOf(SimClient client) {
    return client.quorate().election("e", LEASE);
  }
}
