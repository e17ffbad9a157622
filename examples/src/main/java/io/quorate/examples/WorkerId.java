package io.quorate.examples;

import io.quorate.client.Quorate;
import io.quorate.primitives.adaptive.AdaptiveRenaming;

/**
 * Takes a small id that no other worker of a job has, using reads and writes only. Nobody has
 * listed the workers: start as many as you like, and k of them get ids below 2k.
 */
public final class WorkerId {
  private WorkerId() {}

  /** The arguments are the endpoints and the job's name. */
  public static void main(String[] args) {
    String endpoints = args.length > 0 ? args[0] : "127.0.0.1:7401";
    String job = args.length > 1 ? args[1] : "nightly";
    System.out.println("This is worker " + claim(endpoints, job) + " of " + job);
  }

  static int claim(String endpoints, String job) {
    try (Quorate quorate = Quorate.connect(endpoints)) {
      return new AdaptiveRenaming(quorate.memory("examples/workers/" + job)).newName();
    }
  }
}
