package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.ClassicHandle;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.classic.CallFailedException;
import io.quorate.construction.internal.classic.ClassicObject;
import io.quorate.construction.internal.types.UserType;
import io.quorate.primitives.Codec;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The classic construction on replicated registers, with one deadline for all steps of a call. */
final class ClusterClassic<S> implements ClassicHandle<S> {
  /** The deadline of the call that this thread is in. Its steps are blocking calls. */
  private static final ThreadLocal<Long> DEADLINE = new ThreadLocal<>();

  /** A call on a worker ends by itself, and knows more than the timer that backs it up. */
  private static final long GRACE_NANOS = MILLISECONDS.toNanos(100);

  private final Caller caller;
  private final Protocols protocols;
  private final String name;
  private final String type;
  private final ClassicObject<S> object;
  private volatile boolean claimed;

  ClusterClassic(Caller caller, Protocols protocols, String name, S initial, Codec<S> codec) {
    this.caller = caller;
    this.protocols = protocols;
    this.name = name;
    this.type = UserType.nameOf("classic:", codec);
    Codec<S> limited =
        Codec.of(type, state -> Limits.checkValue("state", codec.encode(state)), codec::decode);
    this.object =
        ClassicObject.open(
            new ClusterMemory(this::remaining, caller.timeoutNanos(), protocols, name + "\0c"),
            initial,
            limited);
  }

  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    return invokeBy(deadline(), operation);
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    long deadline = deadline();
    return caller
        .withTimeout(caller.timeoutNanos() + GRACE_NANOS)
        .async(protocols.onWorker(name, () -> invokeBy(deadline, operation)));
  }

  @Override
  public S read() {
    return invoke(state -> Transition.to(state, state));
  }

  @Override
  public CompletableFuture<S> readAsync() {
    return invokeAsync(state -> Transition.to(state, state));
  }

  @Override
  public void close() {
    within(
        deadline(),
        () -> {
          object.close();
          return true;
        });
  }

  private <R extends @Nullable Object> R invokeBy(
      long deadline, Function<? super S, Transition<S, R>> operation) {
    try {
      return within(
          deadline,
          () -> {
            claim();
            return object.invoke(operation);
          });
    } catch (CallFailedException e) {
      String message = Text.quote(name) + ": " + e.getMessage();
      throw e.mayHaveTakenEffect()
          ? new OutcomeUnknownException(message)
          : new UnavailableException(message);
    }
  }

  /** Records the type under the name, which all objects share, wherever their state is. */
  private void claim() {
    try {
      if (!claimed && !remaining().sync(protocols.invoke(name, UserType.isClaimed(type)))) {
        remaining().sync(protocols.invoke(name, UserType.claim(type)));
      }
      claimed = true;
    } catch (OutcomeUnknownException e) {
      throw new UnavailableException("not applied: recording the type failed: " + e.getMessage());
    }
  }

  private long deadline() {
    return caller.platform().loop().nanoTime() + caller.timeoutNanos();
  }

  private Caller remaining() {
    return caller.withTimeout(DEADLINE.get() - caller.platform().loop().nanoTime());
  }

  private static <R extends @Nullable Object> R within(long deadline, Supplier<R> steps) {
    Long outer = DEADLINE.get(); // An operation may use another object.
    DEADLINE.set(deadline);
    try {
      return steps.get();
    } finally {
      DEADLINE.set(outer);
    }
  }
}
