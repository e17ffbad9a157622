package io.quorate.cassandra.bench;

/** One row of the benchmark. Each caller makes its next call when its last one has ended. */
record Load(Job job, int clients, int callers) {
  enum Job {
    WARM("Compare-and-set, a warm key each"),
    COLD("Compare-and-set, a cold key each"),
    READ("Linearizable read, a key each"),
    HOT("One hot counter");

    private final String title;

    Job(String title) {
      this.title = title;
    }

    String title() {
      return title;
    }
  }

  String keyOf(String run, int caller) {
    return job == Job.HOT ? run : run + "/" + caller;
  }

  @Override
  public String toString() {
    return "%s | %d in %d".formatted(job.title(), callers, clients);
  }
}
