package io.quorate.client.internal.catalog;

import io.quorate.client.Inspection;
import io.quorate.client.Inspection.LockEntry;
import io.quorate.client.Inspection.LockStatus;
import io.quorate.client.Inspection.QueueClaim;
import io.quorate.client.Inspection.QueueStatus;
import io.quorate.client.ObjectInfo;
import io.quorate.client.internal.store.ClusterAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.queue.ClaimedItem;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.Segment;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.construction.internal.type.queue.SegmentType;
import io.quorate.construction.internal.type.queue.VisibilityLease;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Describes one object to an operator. */
public record Inspector(ClusterAccess access, TypeFilter types, String name) {
  /** A busy queue may free the segment of its oldest item before we have read it. */
  private static final int SEGMENT_TRIES = 8;

  public static ObjectInfo infoOf(String name, ObjectState state, int size) {
    ObjectInfo.Kind kind = kindOf(state.type());
    boolean hasCodec = kind == ObjectInfo.Kind.OBJECT || kind == ObjectInfo.Kind.CLASSIC_OBJECT;
    return new ObjectInfo(
        name,
        kind,
        hasCodec ? UserType.codecTypeOf(state.type()) : state.type(),
        state.version(),
        size,
        TypedStore.expiryOf(state),
        Optional.ofNullable(state.lifetime().lease()).map(LeaseBinding::name));
  }

  CompletableFuture<Optional<Inspection>> inspect() {
    return inspect(SEGMENT_TRIES);
  }

  private CompletableFuture<Optional<Inspection>> inspect(int tries) {
    return new TypedStore(access, types)
        .get(name)
        .async()
        .thenCompose(
            found ->
                found.isEmpty()
                    ? CompletableFuture.completedFuture(Optional.empty())
                    : describe(found.get(), tries));
  }

  private CompletableFuture<Optional<Inspection>> describe(ObjectState state, int tries) {
    ObjectInfo info = infoOf(name, state, state.bytes().length);
    if (info.kind() != ObjectInfo.Kind.QUEUE) {
      Optional<LockStatus> lock =
          Optional.ofNullable(SemaphoreState.of(state)).map(Inspector::statusOf);
      return CompletableFuture.completedFuture(
          Optional.of(new Inspection(info, lock, Optional.empty())));
    }
    QueueState root = QueueState.decodeOrEmpty(state);
    return oldestItemOf(root)
        .thenCompose(
            oldest ->
                oldest.isEmpty() && root.size() > 0 && tries > 1
                    ? inspect(tries - 1)
                    : CompletableFuture.completedFuture(
                        Optional.of(
                            new Inspection(
                                info, Optional.empty(), Optional.of(statusOf(root, oldest))))));
  }

  private CompletableFuture<Optional<byte[]>> oldestItemOf(QueueState root) {
    ClaimedItem oldest = root.oldest().orElse(null);
    if (oldest == null) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    Function<Segment, byte[]> item = segment -> segment.items().get(oldest.position());
    Segment inline = root.unsealed(oldest.segment());
    if (inline != null) {
      return CompletableFuture.completedFuture(Optional.of(item.apply(inline)));
    }
    SegmentId id = root.idOf(oldest.segment());
    return access.invokeAsync(
        id.nameIn(name), 0, new SegmentType.Read(id).map(segment -> segment.map(item)));
  }

  private static QueueStatus statusOf(QueueState root, Optional<byte[]> oldest) {
    List<QueueClaim> claims = new ArrayList<>();
    for (ClaimedItem item : root.claimed()) {
      VisibilityLease lease = item.lease();
      if (lease != null) {
        claims.add(
            new QueueClaim(lease.token(), item.deliveries(), Duration.ofNanos(lease.nanos())));
      }
    }
    return new QueueStatus(root.size(), List.copyOf(claims), oldest);
  }

  private static LockStatus statusOf(SemaphoreState lock) {
    List<LockEntry> entries =
        lock.entries().stream()
            .map(
                e ->
                    new LockEntry(
                        e.value(), e.token(), Duration.ofMillis(e.leaseMillis()), e.isBroken()))
            .toList();
    int held = lock.holders().size();
    return new LockStatus(
        lock.permits(), entries.subList(0, held), entries.subList(held, entries.size()));
  }

  private static ObjectInfo.Kind kindOf(String type) {
    if (UserType.FILTER.matches(type)) {
      return ObjectInfo.Kind.OBJECT;
    }
    return switch (type) {
      case ValueType.NAME -> ObjectInfo.Kind.KEY;
      case CounterType.NAME -> ObjectInfo.Kind.COUNTER;
      case SemaphoreType.LOCK -> ObjectInfo.Kind.LOCK;
      case SemaphoreType.SEMAPHORE -> ObjectInfo.Kind.SEMAPHORE;
      case SemaphoreType.ELECTION -> ObjectInfo.Kind.ELECTION;
      case SemaphoreType.SESSION -> ObjectInfo.Kind.SESSION;
      case QueueType.NAME -> ObjectInfo.Kind.QUEUE;
      default ->
          ClassicType.FILTER.matches(type) ? ObjectInfo.Kind.CLASSIC_OBJECT : ObjectInfo.Kind.OTHER;
    };
  }
}
