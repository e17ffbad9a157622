package io.quorate.construction.internal.type.semaphore;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TimedLease;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;

/**
 * The type behind locks, semaphores, elections and sessions. All but a semaphore have one permit. A
 * session is a lock under a name that nobody else uses.
 */
public final class SemaphoreType implements ObjectType {
  public static final int MAX_WAITERS = 1024;
  public static final String LOCK = "lock";
  public static final String SEMAPHORE = "semaphore";
  public static final String ELECTION = "election";
  public static final String SESSION = "session";
  static final List<String> NAMES = List.of(LOCK, SEMAPHORE, ELECTION, SESSION);

  @Override
  public List<String> names() {
    return NAMES;
  }

  @Override
  public Maintenance maintenance() {
    return Maintenance.LEASES;
  }

  @Override
  public List<TimedLease> leases(ObjectState state) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    return semaphore == null ? List.of() : semaphore.leases();
  }

  @Override
  public String usage() {
    return "Use the method for that type in Java, or its calls of Objects in gRPC";
  }

  /** Breaks the holders' leases. Waiters keep their places, since they would only join again. */
  @Override
  public ObjectState delete(ObjectState state, long version) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    if (semaphore == null) {
      return ObjectState.absent(version);
    }
    List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
    entries.replaceAll(entry -> entry.holds() ? entry.broken() : entry);
    return entries.equals(semaphore.entries())
        ? state
        : semaphore.with(entries, true, version).toState();
  }

  @Override
  public boolean isGranted(ObjectState state, long token) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    return semaphore != null
        && semaphore.holders().stream().anyMatch(entry -> entry.token() == token);
  }

  @Override
  public ObjectState expireLeases(ObjectState state, Set<TimedLease> overdue, long version) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    if (semaphore == null) {
      return state;
    }
    List<LeaseEntry> entries = new ArrayList<>(semaphore.entries());
    return entries.removeIf(entry -> overdue.contains(entry.lease()))
        ? semaphore.with(entries, false, version).toState()
        : state;
  }

  @Override
  public LongPredicate watchersToNotify(ObjectState state) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    return semaphore == null ? watcherId -> true : semaphore.watchersToNotify()::contains;
  }
}
