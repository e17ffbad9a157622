package io.quorate.client.internal.classic;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.ClassicHandle;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.QuorateException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.construction.internal.codec.StrictEquality;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.user.ClassicType;
import io.quorate.primitives.Codec;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A handle on a classic object. All of a client's handles on it share one {@link ClassicCombiner}.
 */
public final class ClassicObjectHandle<S> implements ClassicHandle<S> {
  /**
   * How much longer the loop waits for a call on a worker. The worker keeps the deadline itself,
   * and knows better than the loop's timer whether the call had an effect.
   */
  private static final long GRACE_NANOS = MILLISECONDS.toNanos(100);

  private final CallExecutor executor;
  private final ClientContext context;
  private final String name;
  private final String type;
  private final S initial;

  /**
   * Gives each operation its own copy of the initial state. That state is never stored, so it may
   * be one that the codec refuses: then this is null, and operations get the state itself.
   */
  private final byte @Nullable [] encodedInitial;

  private final Codec<S> codec;
  private final ClassicObjectCache.Shared shared;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile boolean typeRecorded;

  public ClassicObjectHandle(
      CallExecutor executor,
      ClientContext context,
      ClassicObjectCache cache,
      String name,
      S initial,
      Codec<S> codec) {
    this.executor = executor;
    this.context = context;
    this.name = name;
    this.type = ClassicType.nameOf(codec);
    this.initial = requireNonNull(initial, "a shared object's state cannot be null");
    this.encodedInitial = encodeIfPossible(codec, initial);
    this.codec = codec;
    this.shared = cache.open(name, type);
  }

  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    return invokeBy(BlockingDeadline.of(executor), bytes -> onBytes(bytes, operation));
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    return invokeOnWorker(bytes -> onBytes(bytes, operation));
  }

  @Override
  public S read() {
    return invokeBy(BlockingDeadline.of(executor), this::readBytes);
  }

  @Override
  public CompletableFuture<S> readAsync() {
    return invokeOnWorker(this::readBytes);
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      shared.release(BlockingDeadline.of(executor));
    }
  }

  private <R extends @Nullable Object> CompletableFuture<R> invokeOnWorker(
      Function<byte[], Transition<byte[], R>> operation) {
    BlockingDeadline deadline = BlockingDeadline.of(executor);
    Consumer<PendingCall<R>> work =
        call -> {
          Outcome<R> outcome = Outcome.of(() -> invokeBy(deadline, operation));
          context.loop().execute(() -> call.end(outcome));
        };
    Consumer<PendingCall<R>> start =
        call -> {
          call.markSent(); // The loop cannot see how far the worker has got.
          executor.runtime().userCode().execute(() -> work.accept(call));
        };
    return executor
        .withTimeout(executor.timeoutNanos() + GRACE_NANOS)
        .async(new CallRequest<>(name, 0, start));
  }

  private <R extends @Nullable Object> R invokeBy(
      BlockingDeadline deadline, Function<byte[], Transition<byte[], R>> operation) {
    checkState(!closed.get() && shared.retain(), "this handle on the object is closed");
    try {
      recordType(deadline);
      AtomicBoolean revived = new AtomicBoolean();
      R result =
          shared
              .combiner()
              .invoke(
                  deadline,
                  before -> {
                    Transition<byte[], R> next = operation.apply(before);
                    revived.set(ClassicType.isDeleted(before) && next.state() != before);
                    return next;
                  });
      if (revived.get()) {
        recordTypeAgain(deadline);
      }
      return result;
    } finally {
      shared.release(deadline);
    }
  }

  /** Handles may have different codecs, so what they share is the encoded state. */
  private <R extends @Nullable Object> Transition<byte[], R> onBytes(
      byte[] before, Function<? super S, Transition<S, R>> operation) {
    byte[] bytes = isInitial(before) ? encodedInitial : before;
    if (bytes == null) {
      Transition<S, R> next = apply(operation, initial);
      boolean unchanged = StrictEquality.holds(initial, next.state());
      return Transition.to(
          unchanged ? before : StoredState.encode(codec, next.state()), next.result());
    }
    StoredState<S> stored = new StoredState<>(codec, bytes);
    Transition<S, R> next = apply(operation, stored.value());
    byte[] after = stored.replaceWith(next.state());
    return Transition.to(after == bytes ? before : after, next.result());
  }

  private <R extends @Nullable Object> Transition<S, R> apply(
      Function<? super S, Transition<S, R>> operation, S state) {
    return requireNonNull(
        operation.apply(state), "the operation returned null instead of a Transition");
  }

  /** Decodes the stored state, and spares a read the work of preparing a write. */
  private Transition<byte[], S> readBytes(byte[] bytes) {
    byte[] state = isInitial(bytes) ? encodedInitial : bytes;
    return Transition.to(bytes, state == null ? initial : codec.decode(state.clone()));
  }

  /** Returns the object to its initial state. Its type stays recorded. */
  public CompletableFuture<Boolean> resetAsync() {
    return invokeOnWorker(
        bytes -> Transition.to(isInitial(bytes) ? bytes : ClassicType.deletedState(), true));
  }

  private static boolean isInitial(byte[] state) {
    return state == ClassicObjectCache.INITIAL || ClassicType.isDeleted(state);
  }

  /** The deletion has removed the record, or is about to, and the object would not be listed. */
  private void recordTypeAgain(BlockingDeadline deadline) {
    try {
      deadline.sync(context.invoke(name, new ClassicType.Register(type)));
    } catch (QuorateException e) {
      typeRecorded = false; // The operation has been applied, so this is left to the next call.
    }
  }

  private static <S> byte @Nullable [] encodeIfPossible(Codec<S> codec, S initial) {
    try {
      return StoredState.encode(codec, initial);
    } catch (RuntimeException refused) {
      return null;
    }
  }

  /**
   * Records the type under the object's name. The state is in registers, but objects of all types
   * share one name space.
   */
  private void recordType(BlockingDeadline deadline) {
    try {
      Operation<Boolean> isRecorded = Command.READ_STATE.map(state -> state.existsAs(type));
      if (!typeRecorded && !deadline.sync(context.invoke(name, isRecorded))) {
        deadline.sync(context.invoke(name, new ClassicType.Register(type)));
      }
      typeRecorded = true;
    } catch (OutcomeUnknownException e) {
      throw new UnavailableException("not applied: recording the type failed: " + e.getMessage());
    }
  }
}
