package io.quorate.examples;

import io.quorate.client.Codecs;
import io.quorate.client.FifoQueue;
import io.quorate.client.FifoQueue.Claim;
import io.quorate.client.Quorate;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;

/** Works through a queue of jobs. A job whose worker dies is delivered again. */
public final class WorkQueue {
  private WorkQueue() {}

  /** The arguments are the endpoints, and then any jobs to add. */
  public static void main(String[] args) {
    try (Quorate quorate = Quorate.connect(args.length > 0 ? args[0] : "127.0.0.1:7401")) {
      FifoQueue<String> jobs = quorate.queue("examples/jobs", Codecs.strings());
      Arrays.stream(args).skip(1).forEach(jobs::offer);
      work(jobs, job -> System.out.println("Working on " + job));
    }
  }

  /** Returns once every job is done, by this worker or by another. */
  static void work(FifoQueue<String> jobs, Consumer<String> handler) {
    while (jobs.size() > 0) {
      Optional<Claim<String>> claim = jobs.claim(Duration.ofSeconds(30), Duration.ofSeconds(1));
      if (claim.isPresent()) {
        handler.accept(claim.get().item());
        jobs.acknowledge(claim.get().token());
      }
    }
  }
}
