package io.quorate.bench.workload;

import java.util.List;

/**
 * How large the workloads are.
 *
 * @param inFlight calls at a time, of all clients together
 * @param clients the numbers of clients to try on shared keys, and in the paper's experiment
 * @param objectClients the numbers of clients to try on one key, counter or user's object, and in
 *     transfers
 * @param contenders the numbers of clients to try on one lock
 * @param rate calls a second in the workloads with a fixed arrival rate
 */
public record WorkloadSizes(
    int keys,
    int inFlight,
    List<Integer> clients,
    List<Integer> objectClients,
    List<Integer> contenders,
    int rate) {
  /** The number of clients in the headline figures, and wherever that number does not vary. */
  public static final int HEADLINE_CLIENTS = 16;

  /** The scale workload has this many times the keys. */
  public static final int SCALE = 10;

  public static final int MAX_KEYS = 5_000_000;
  private static final int MAX_IN_FLIGHT = 4096;
  private static final int MAX_CLIENTS = 256;
  private static final int MAX_CONTENDERS = 64;

  public WorkloadSizes {
    requireInRange("--in-flight", inFlight, 1, MAX_IN_FLIGHT);
    requireInRange("--keys", keys, inFlight, MAX_KEYS);
    requireInRange("--rate", rate, 1, 1_000_000);
    clients = sortedCounts("--clients", clients, MAX_CLIENTS);
    objectClients = sortedCounts("--clients", objectClients, MAX_CLIENTS);
    contenders = sortedCounts("--contenders", contenders, MAX_CONTENDERS);
  }

  private static List<Integer> sortedCounts(String flag, List<Integer> counts, int max) {
    counts.forEach(count -> requireInRange(flag, count, 1, max));
    return counts.stream().distinct().sorted().toList();
  }

  /** Refuses a flag's value outside its range. */
  public static void requireInRange(String flag, long value, long min, long max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          flag + " must be from " + min + " to " + max + ", not " + value);
    }
  }
}
