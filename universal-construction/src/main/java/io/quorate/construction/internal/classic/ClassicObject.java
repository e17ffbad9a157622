package io.quorate.construction.internal.classic;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A handle on a linearizable object made of the registers of a {@link Memory}. Any thread may call
 * it: each call borrows an idle {@code ClassicProcess}, the paper's participant, so a handle has as
 * many as it has had calls at once.
 *
 * <p>Obstruction-free. With k participants, a call that runs alone takes Θ(k) steps, and the object
 * uses at most k + 1 consensus objects. Source: Sutra, Rivière and Felber, <i>Construction
 * universelle d'objets partagés sans connaissance des participants</i>, Algorithm 1.
 *
 * <p>If the memory throws, the call throws {@link CallFailedException}, and the handle stays
 * usable. A participant that may have a write under way counts as crashed, and is replaced.
 *
 * @param <S> the type of the state
 */
public final class ClassicObject<S> implements SharedObject<S>, AutoCloseable {
  private final Memory memory;
  private final S initial;
  private final Codec<LapDecision<S>> codec;
  private final Consumer<S> checkNewState;

  /** A stack, so that a lone caller keeps the participant that is furthest ahead. */
  private final Deque<ClassicProcess<S>> idle = new ConcurrentLinkedDeque<>();

  private volatile boolean closed;

  private ClassicObject(Memory memory, S initial, Codec<S> codec, Consumer<S> checkNewState) {
    this.memory = requireNonNull(memory, "memory");
    this.initial = requireNonNull(initial, "a shared object's state cannot be null");
    this.codec = LapDecision.codec(codec);
    this.checkNewState = checkNewState;
  }

  /** Returns a new object in this JVM. */
  public static <S> ClassicObject<S> local(S initial) {
    return new ClassicObject<>(Memory.local(), initial, RegisterCodecs.localOnly(), state -> {});
  }

  /**
   * Opens the object that takes up {@code memory}, in no steps. All handles on it must pass the
   * same initial state. A call whose new state the codec refuses throws what the codec threw, and
   * has no effect.
   */
  public static <S> ClassicObject<S> open(Memory memory, S initial, Codec<S> codec) {
    return new ClassicObject<>(memory, initial, codec, codec::encode);
  }

  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    ClassicProcess<S> process = borrow();
    try {
      return process.invoke(state -> checked(state, operation.apply(state)));
    } finally {
      if (!process.crashed()) {
        idle.push(process);
      }
      if (closed) {
        close(); // A concurrent close may have missed this process while it was borrowed.
      }
    }
  }

  @Override
  public S read() {
    return invoke(state -> Transition.to(state, state));
  }

  /**
   * Refuses further calls, and frees the slots that this handle's processes have pinned and their
   * places in the collect. A call under way frees its own when it ends. If the memory fails
   * meanwhile, they stay taken, as after a crash.
   */
  @Override
  public void close() {
    closed = true;
    for (ClassicProcess<S> process = idle.poll(); process != null; process = idle.poll()) {
      try {
        process.leave();
      } catch (RuntimeException ignored) {
        // That participant has crashed, which the object tolerates and no caller could mend.
      }
    }
  }

  private ClassicProcess<S> borrow() {
    if (closed) {
      throw new IllegalStateException("this handle on the object is closed");
    }
    ClassicProcess<S> process = idle.poll();
    return process != null ? process : new ClassicProcess<>(memory, initial, codec);
  }

  private <R extends @Nullable Object> Transition<S, R> checked(S state, Transition<S, R> next) {
    requireNonNull(next, "the operation returned null instead of a Transition");
    if (next.state() != state) {
      checkNewState.accept(next.state());
    }
    return next;
  }
}
