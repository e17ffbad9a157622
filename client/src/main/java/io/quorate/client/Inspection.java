package io.quorate.client;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * One object at one instant, as an operator wants to see it.
 *
 * @param info what every type has
 * @param lock present for a lock, a semaphore, an election and a session
 * @param queue present for a queue
 */
public record Inspection(ObjectInfo info, Optional<LockStatus> lock, Optional<QueueStatus> queue) {
  /** Who leads, if this is an election. */
  public Optional<Election.Leader> leader() {
    return lock.filter(status -> info.kind() == ObjectInfo.Kind.ELECTION)
        .flatMap(status -> status.holders().stream().findFirst())
        .map(holder -> new Election.Leader(holder.label(), holder.token()));
  }

  /**
   * Who holds and who waits.
   *
   * @param permits how many may hold it at once
   * @param holders in order of arrival
   * @param waiters in order of arrival
   */
  public record LockStatus(int permits, List<LockEntry> holders, List<LockEntry> waiters) {}

  /**
   * A holder or a waiter.
   *
   * @param label its client's {@linkplain Quorate.Builder#label label}, or a candidate's value
   * @param token its fencing token, or 0 while it waits
   * @param lease the length of its lease
   * @param broken whether it was {@linkplain Catalog#delete deleted}, and is only left to run out
   */
  public record LockEntry(String label, long token, Duration lease, boolean broken) {}

  /**
   * What a queue holds.
   *
   * @param length the number of items, claimed ones included
   * @param claims those that are held now, oldest item first
   * @param oldest the oldest item as its codec wrote it, whether or not it is claimed
   */
  public record QueueStatus(long length, List<QueueClaim> claims, Optional<byte[]> oldest) {}

  /**
   * A claim on an item.
   *
   * @param token names the claim
   * @param deliveries how often the item has been claimed
   * @param lease the length of the claim's lease
   */
  public record QueueClaim(long token, int deliveries, Duration lease) {}
}
