package io.quorate.construction.internal.type.semaphore;

import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.object.TimedLease;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;

/** The type behind locks, semaphores and elections. A lock and an election have one permit. */
public final class SemaphoreType implements ObjectType {
  public static final int MAX_WAITERS = 1024;
  static final String LOCK = "lock";
  static final String SEMAPHORE = "semaphore";
  public static final String ELECTION = "election";
  static final List<String> NAMES = List.of(LOCK, SEMAPHORE, ELECTION);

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
