package io.quorate.bench.systems;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.systems.etcd.Etcd.LeaseId;
import io.quorate.bench.systems.etcd.Etcd.LeaseTerms;
import io.quorate.bench.systems.etcd.EtcdLocks.Claim;
import io.quorate.bench.systems.etcd.EtcdLocks.Hold;
import io.quorate.bench.systems.etcd.EtcdLocks.Release;
import io.quorate.bench.systems.etcd.LeaseGrpc;
import io.quorate.bench.systems.etcd.LockGrpc;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** etcd's lock service. The token is the revision at which the lock was found to be ours. */
final class EtcdMutex implements Mutex {
  /** One lease serves for all acquires, and outlasts any run, so the client never renews it. */
  private static final Duration LEASE = Duration.ofDays(1);

  private final UnaryGrpcClient grpc;
  private final String name;
  private final Claim claim;
  private @Nullable Hold hold;

  EtcdMutex(UnaryGrpcClient grpc, String name) {
    this.grpc = grpc;
    this.name = name;
    LeaseTerms leaseTerms = LeaseTerms.newBuilder().setSeconds(LEASE.toSeconds()).build();
    long lease =
        BoundedWaits.retry(() -> grpc.call(LeaseGrpc.getLeaseGrantMethod(), name, leaseTerms))
            .getId();
    this.claim = Claim.newBuilder().setName(ByteString.copyFromUtf8(name)).setLease(lease).build();
  }

  @Override
  public OptionalLong acquire() {
    if (hold != null) {
      // The last release failed, and etcd would answer with the old hold.
      release();
    }
    hold = grpc.call(LockGrpc.getLockMethod(), name, claim, ACQUIRE_TIMEOUT).join();
    return OptionalLong.of(hold.getHeader().getRevision());
  }

  @Override
  public void release() {
    Release release = Release.newBuilder().setKey(requireNonNull(hold).getKey()).build();
    grpc.call(LockGrpc.getUnlockMethod(), name, release).join();
    hold = null;
  }

  @Override
  public void close() {
    LeaseId lease = LeaseId.newBuilder().setId(claim.getLease()).build();
    grpc.call(LeaseGrpc.getLeaseRevokeMethod(), name, lease).join();
  }
}
