import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.StringValue;
import io.quorate.client.AtomicRegister;
import io.quorate.client.ClassicHandle;
import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.Election;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.NotHeldException;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import io.quorate.client.Versioned;
import io.quorate.client.WrongTypeException;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.primitives.consensus.RacingConsensus;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** The part of the tour that needs a cluster. */
final class SdkTour {
  static final Duration LONG = Duration.ofSeconds(60);

  record Seat(int row, String holder) {}

  record Show(String title, List<Seat> sold) {}

  private SdkTour() {}

  static void run(Quorate quorate) throws Exception {
    keys(quorate.keyValue());
    watches(quorate.keyValue());
    countersAndRegisters(quorate);
    objects(quorate);
    locks(quorate);
    elections(quorate.election("tour/election", LONG));
    queues(quorate.queue("tour/queue", Codecs.json(Seat.class)));
  }

  private static void keys(KeyValue keys) {
    long version = keys.put("tour/keys/a", bytes("one"));
    Expect.equal(Optional.of(new Versioned(bytes("one"), version)), keys.get("tour/keys/a"));
    KeyValue.CasResult swap = keys.compareAndSet("tour/keys/a", version, bytes("two"));
    Expect.that(swap.succeeded() && swap.version() > version);
    Expect.equal(
        new KeyValue.CasResult(false, swap.version()),
        keys.compareAndSetAsync("tour/keys/a", version, bytes("three")).join());

    keys.withTtl(Duration.ofHours(1)).putAsync("tour/keys/b", bytes("brief")).join();
    Expect.that(keys.getAsync("tour/keys/b").join().orElseThrow().expiresAt().isPresent());
    Expect.that(keys.renew("tour/keys/b", Duration.ofHours(2)).isPresent());

    Expect.equal(
        List.of("two", "brief"),
        keys.list("tour/keys/").map(entry -> text(entry.value())).toList());
    KeyValue.Page page = keys.list("tour/keys/", "", 1);
    page = keys.listAsync("tour/keys/", page.next().orElseThrow(), 1).join();
    Expect.equal("tour/keys/b", page.entries().get(0).key());

    Expect.equal(false, keys.compareAndDelete("tour/keys/a", version));
    Expect.that(keys.delete("tour/keys/a"));
    keys.withFencingToken(2).put("tour/fenced", bytes("later"));
    Expect.failure(
        NotHeldException.class,
        () -> keys.withFencingToken(1).put("tour/fenced", bytes("earlier")));
    Expect.failure(IllegalArgumentException.class, () -> keys.get(""));
  }

  private static void watches(KeyValue keys) throws InterruptedException {
    BlockingQueue<String> events = new LinkedBlockingQueue<>();
    KeyValue.Listener listener =
        new KeyValue.Listener() {
          @Override
          public void onChange(String key, Optional<Versioned> value) {
            events.add(value.map(found -> text(found.value())).orElse("deleted"));
          }

          @Override
          public void onCurrent() {
            events.add("current");
          }

          @Override
          public void onFailure(RuntimeException failure) {
            events.add(failure.toString());
          }
        };
    keys.put("tour/watched/a", bytes("first"));
    try (KeyValue.Watch watch = keys.watchPrefix("tour/watched/", listener)) {
      Expect.equal("first", next(events));
      Expect.equal("current", next(events));
      keys.deleteAsync("tour/watched/a").join();
      Expect.equal("deleted", next(events));
    }
    BlockingQueue<String> changed = new LinkedBlockingQueue<>();
    try (KeyValue.Watch watch = keys.watch("tour/one", (key, value) -> changed.add(key))) {
      keys.put("tour/one", bytes(""));
      Expect.equal("tour/one", next(changed));
    }
  }

  private static void countersAndRegisters(Quorate quorate) {
    Counter counter = quorate.counter("tour/counter");
    Expect.equal(5L, counter.add(5));
    Expect.equal(3L, counter.addAsync(-2).join());
    Expect.failure(ArithmeticException.class, () -> counter.add(Long.MAX_VALUE));
    Expect.equal(3L, counter.get());
    Expect.failure(WrongTypeException.class, () -> quorate.keyValue().get("tour/counter"));

    StringValue empty = StringValue.getDefaultInstance();
    AtomicRegister<StringValue> register =
        quorate.register("tour/register", empty, Codecs.protobuf(empty));
    Expect.equal(empty, register.read());
    register.write(StringValue.of("written"));
    Expect.equal("written", register.readAsync().join().getValue());

    var consensus = new RacingConsensus<>(quorate.memory("tour/memory"), Codecs.strings(), 1);
    Expect.equal("mine", consensus.propose("mine"));
  }

  private static void objects(Quorate quorate) {
    Show sold = new Show("Tosca", List.of(new Seat(7, "Ada")));
    SharedObject<Show> show =
        quorate.object("tour/show", new Show("Tosca", List.of()), Codecs.json(Show.class));
    Expect.equal(0, show.invoke(state -> Transition.to(sold, state.sold().size())));
    Expect.equal(sold, show.readAsync().join());

    Codec<String> ownCodec =
        new Codec<>() {
          @Override
          public String type() {
            return "text";
          }

          @Override
          public byte[] encode(String value) {
            return bytes(value);
          }

          @Override
          public String decode(byte[] bytes) {
            return text(bytes);
          }
        };
    quorate.object("tour/text", "", ownCodec).invokeAsync(state -> Transition.to("a", 0)).join();
    Codec<String> fromLambdas = Codec.of("text", SdkTour::bytes, SdkTour::text);
    Expect.equal("a", quorate.object("tour/text", "", fromLambdas).read());
    Expect.failure(
        WrongTypeException.class,
        () -> quorate.object("tour/text", "", ownCodec.withType("other")).read());

    try (ClassicHandle<Long> classic = quorate.classicObject("tour/classic", 1L, Codecs.longs())) {
      Expect.equal(1L, classic.invoke(state -> Transition.to(state * 2, state)));
      Expect.equal(2L, classic.read());
    }
  }

  private static void locks(Quorate quorate) {
    Lock lock = quorate.lock("tour/lock", LONG);
    Lease first = lock.acquire();
    Expect.that(first.isHeld() && !first.lost().isDone());
    Expect.equal(Optional.empty(), lock.tryAcquire());
    CompletableFuture<Lease> waiting = lock.acquireAsync();
    first.release();
    try (Lease second = waiting.join()) {
      Expect.that(second.token() > first.token() && !first.isHeld());
    }

    Semaphore two = quorate.semaphore("tour/semaphore", 2, LONG);
    List<Lease> permits = List.of(two.acquire(), two.tryAcquire(LONG).orElseThrow());
    Expect.equal(Optional.empty(), two.tryAcquireAsync().join());
    permits.forEach(permit -> permit.releaseAsync().join());
  }

  private static void elections(Election election) throws InterruptedException {
    Election.Leadership leadership = election.campaign("Ada");
    var leader = Optional.of(new Election.Leader("Ada", leadership.token()));
    Expect.equal(leader, election.leader());
    BlockingQueue<Optional<Election.Leader>> seen = new LinkedBlockingQueue<>();
    try (Election.Observation observation = election.observe(seen::add)) {
      Expect.equal(leader, next(seen));
      leadership.resign();
      Expect.equal(Optional.empty(), next(seen));
    }
  }

  private static void queues(FifoQueue<Seat> queue) {
    Seat first = new Seat(1, "Ada");
    Seat second = new Seat(2, "Bo");
    queue.offer(first);
    queue.offerAsync(second).join();
    Expect.equal(2L, queue.size());
    queue.release(queue.claim(LONG).orElseThrow().token());
    FifoQueue.Claim<Seat> again = queue.claimAsync(LONG, LONG).join().orElseThrow();
    Expect.equal(new FifoQueue.Claim<>(first, again.token(), 2), again);
    queue.renew(again.token());
    queue.acknowledge(again.token());
    Expect.failure(NotHeldException.class, () -> queue.renew(again.token()));
    Expect.equal(second, queue.take());
    Expect.equal(Optional.empty(), queue.poll());
    CompletableFuture<Seat> waiting = queue.takeAsync();
    queue.offer(first);
    Expect.equal(first, waiting.join());
  }

  private static <T> T next(BlockingQueue<T> events) throws InterruptedException {
    return events.poll(LONG.toSeconds(), SECONDS);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }
}
