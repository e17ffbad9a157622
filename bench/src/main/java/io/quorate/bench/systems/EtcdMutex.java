package io.quorate.bench.systems;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.systems.etcd.Etcd.LeaseGrantRequest;
import io.quorate.bench.systems.etcd.Etcd.LeaseRevokeRequest;
import io.quorate.bench.systems.etcd.EtcdLocks.LockRequest;
import io.quorate.bench.systems.etcd.EtcdLocks.LockResponse;
import io.quorate.bench.systems.etcd.EtcdLocks.UnlockRequest;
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
  private final LockRequest lockRequest;
  private @Nullable LockResponse hold;

  EtcdMutex(UnaryGrpcClient grpc, String name) {
    this.grpc = grpc;
    LeaseGrantRequest grant = LeaseGrantRequest.newBuilder().setSeconds(LEASE.toSeconds()).build();
    long lease =
        BoundedWaits.retry(() -> grpc.call(LeaseGrpc.getLeaseGrantMethod(), grant)).getId();
    this.lockRequest =
        LockRequest.newBuilder().setName(ByteString.copyFromUtf8(name)).setLease(lease).build();
  }

  @Override
  public OptionalLong acquire() {
    if (hold != null) {
      // The last release failed, and etcd would answer with the old hold.
      release();
    }
    hold = grpc.call(LockGrpc.getLockMethod(), lockRequest, ACQUIRE_TIMEOUT).join();
    return OptionalLong.of(hold.getHeader().getRevision());
  }

  @Override
  public void release() {
    UnlockRequest release =
        UnlockRequest.newBuilder().setKey(requireNonNull(hold).getKey()).build();
    grpc.call(LockGrpc.getUnlockMethod(), release).join();
    hold = null;
  }

  @Override
  public void close() {
    LeaseRevokeRequest lease =
        LeaseRevokeRequest.newBuilder().setId(lockRequest.getLease()).build();
    grpc.call(LeaseGrpc.getLeaseRevokeMethod(), lease).join();
  }
}
