import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.FifoQueue;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.Quorate;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * Shares a counter, a record, a lock and a queue with other workers until the file {@code stop}
 * appears. It notes every result in a file, and the first call that fails ends it. The arguments
 * are the endpoints, the objects' prefix, the folder of the files, and this worker's name.
 */
final class Worker {
  /** So long that a slow machine neither fails a call nor lets a lease run out. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private static final Duration LEASE = Duration.ofMinutes(2);

  /** Items that wait in the queue, so that workers take each other's. */
  private static final int BACKLOG = 10;

  record Tickets(long issued, String lastTo) {}

  private final Path folder;
  private final String name;
  private final Counter counter;
  private final SharedObject<Tickets> tickets;
  private final Lock lock;
  private final KeyValue keys;
  private final String key;
  private final FifoQueue<String> queue;
  private int offers;

  private Worker(Quorate quorate, String prefix, Path folder, String name) {
    this.folder = folder;
    this.name = name;
    counter = quorate.counter(prefix + "/counter");
    tickets = quorate.object(prefix + "/tickets", new Tickets(0, ""), Codecs.json(Tickets.class));
    lock = quorate.lock(prefix + "/lock", LEASE);
    keys = quorate.keyValue();
    key = prefix + "/holders";
    queue = quorate.queue(prefix + "/queue", Codecs.strings());
  }

  public static void main(String[] args) throws Exception {
    Expect.intendedSdk();
    try (Quorate quorate = Quorate.builder(args[0]).timeout(TIMEOUT).connect()) {
      new Worker(quorate, args[1], Path.of(args[2]), args[3]).run();
    }
  }

  private void run() throws IOException {
    while (offers < BACKLOG) {
      offer();
    }
    while (!Files.exists(folder.resolve("stop"))) {
      holdLock();
      drawTicket();
      offer();
      Optional<String> item = offers % 2 == 0 ? queue.poll() : claim();
      if (item.isPresent()) {
        note(name + ".taken", item.get());
      }
      note(name + ".totals", counter.add(1));
    }
    for (Optional<String> item = queue.poll(); item.isPresent(); item = queue.poll()) {
      note(name + ".taken", item.get());
    }
  }

  /**
   * The file system is the witness: a second holder would fail to create the file. The calls in
   * between make that likely to happen, however slow the machine is.
   */
  private void holdLock() throws IOException {
    try (Lease lease = lock.tryAcquire(TIMEOUT).orElseThrow()) {
      Path held = Files.createFile(folder.resolve("lock-is-held"));
      note("tokens", lease.token());
      String before = keys.get(key).map(found -> new String(found.value(), UTF_8)).orElse("0");
      String after = Long.toString(Long.parseLong(before) + 1);
      keys.withFencingToken(lease.token()).put(key, after.getBytes(UTF_8));
      Files.delete(held);
    }
  }

  private void drawTicket() throws IOException {
    long ticket =
        tickets.invoke(
            state -> Transition.to(new Tickets(state.issued() + 1, name), state.issued() + 1));
    note(name + ".tickets", ticket);
  }

  private void offer() throws IOException {
    String item = name + "-" + ++offers;
    queue.offer(item);
    note(name + ".offered", item);
  }

  private Optional<String> claim() {
    Optional<FifoQueue.Claim<String>> claim = queue.claim(LEASE);
    claim.ifPresent(held -> queue.acknowledge(held.token()));
    return claim.map(FifoQueue.Claim::item);
  }

  private void note(String file, Object line) throws IOException {
    Files.writeString(folder.resolve(file), line + "\n", CREATE, APPEND);
  }
}
