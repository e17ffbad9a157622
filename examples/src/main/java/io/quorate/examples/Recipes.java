package io.quorate.examples;

import io.quorate.client.Codecs;
import io.quorate.client.Election;
import io.quorate.client.Election.Leader;
import io.quorate.client.Election.Leadership;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.client.Semaphore;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A lock, an election, a semaphore, a session and a long job, as docs/recipes.md shows them. */
public final class Recipes {
  private Recipes() {}

  /** The argument is the endpoints. */
  public static void main(String[] args) {
    try (Quorate quorate = Quorate.connect(args.length > 0 ? args[0] : "127.0.0.1:7401")) {
      System.out.println("Took invoice number " + nextInvoice(quorate));
      lead(quorate, "10.0.0.7:8080", () -> false);
      download(quorate, () -> System.out.println("Downloading, as one of at most three"));
    }
  }

  static long nextInvoice(Quorate quorate) {
    try (Lease lease = quorate.lock("invoices/lock").acquire()) {
      KeyValue guarded = quorate.keyValue().withFencingToken(lease.token());
      guarded.compareAndSet("invoices/last", 0, Codecs.longs().encode(0L)); // shuts out old holders
      long next = Codecs.longs().decode(guarded.get("invoices/last").orElseThrow().value()) + 1;
      guarded.put("invoices/last", Codecs.longs().encode(next));
      return next;
    }
  }

  /** The key stays until the returned session is closed, or until this process dies. */
  static Lease register(Quorate quorate, String worker, byte[] address) {
    Lease session = quorate.session("sessions/", Duration.ofSeconds(10));
    quorate.keyValue().withLease(session).put("workers/" + worker, address);
    return session;
  }

  /** Does a job that may take longer than the lease of its claim. */
  static void runLongJob(FifoQueue<String> jobs, Claim<String> claim, Consumer<String> handler) {
    try (Lease renewed = jobs.keepAlive(claim.token())) {
      handler.accept(claim.item());
      jobs.acknowledge(renewed.token());
    }
  }

  /** Does one step of the leader's work after another, until a step says that none is left. */
  static void lead(Quorate quorate, String address, BooleanSupplier step) {
    Election election = quorate.election("scheduler");
    boolean more = true;
    while (more) {
      try (Leadership leadership = election.campaign(address)) {
        while (more && leadership.isHeld()) {
          more = step.getAsBoolean();
        }
      }
    }
  }

  static Election.Observation follow(Quorate quorate, Consumer<String> connectTo) {
    Election election = quorate.election("scheduler");
    return election.observe(leader -> leader.map(Leader::value).ifPresent(connectTo));
  }

  static boolean download(Quorate quorate, Runnable transfer) {
    Semaphore slots = quorate.semaphore("downloads", 3);
    Optional<Lease> slot = slots.tryAcquire(Duration.ofSeconds(30));
    try {
      slot.ifPresent(held -> transfer.run());
      return slot.isPresent();
    } finally {
      slot.ifPresent(Lease::close);
    }
  }
}
