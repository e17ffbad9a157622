package io.quorate.bench.workload;

/** The workloads that {@code --workloads} can name, in the order in which they run. */
public enum Workload {
  UPDATES,
  WARM,
  COLD,
  READS,
  YCSB_A,
  YCSB_B,
  YCSB_F,
  SINGLE,
  LATENCY,
  ONE_KEY,
  COUNTER,
  OBJECT,
  PAPER_CAS,
  LOCKS,
  LIST,
  CONSISTENT_READ,
  TRANSFERS,
  SCALE,
  BACKUP,
  FAULTS,
  DELAYED,
  CAPACITY;

  /** Whether it kills nodes, and so needs a cluster that the benchmark started itself. */
  public boolean harmsNodes() {
    return this == FAULTS || this == CAPACITY;
  }
}
