package io.quorate.bench.micro;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The ways to share a value. Each applies the same function to the same immutable state. */
public enum Implementation {
  LOCAL,
  UPDATE_AND_GET,
  REENTRANT_LOCK,
  SYNCHRONIZED,
  CLASSIC;

  /** A shared value with one update. Both methods return the state. */
  interface Shared<S> {
    S update();

    S read();
  }

  <S> Shared<S> share(S initial, UnaryOperator<S> change) {
    return switch (this) {
      case LOCAL -> new Constructed<>(SharedObject.local(initial), change);
      case UPDATE_AND_GET -> new Atomic<>(new AtomicReference<>(initial), change);
      case REENTRANT_LOCK -> new Locked<>(initial, change);
      case SYNCHRONIZED -> new Monitored<>(initial, change);
      case CLASSIC -> new Constructed<>(SharedObject.classic(initial), change);
    };
  }

  private static final class Constructed<S> implements Shared<S> {
    private final SharedObject<S> object;
    private final Function<S, Transition<S, S>> operation;

    Constructed(SharedObject<S> object, UnaryOperator<S> change) {
      this.object = object;
      this.operation =
          state -> {
            S next = change.apply(state);
            return Transition.to(next, next);
          };
    }

    @Override
    public S update() {
      return object.invoke(operation);
    }

    @Override
    public S read() {
      return object.read();
    }
  }

  private record Atomic<S>(AtomicReference<S> state, UnaryOperator<S> change) implements Shared<S> {
    @Override
    public S update() {
      return state.updateAndGet(change);
    }

    @Override
    public S read() {
      return state.get();
    }
  }

  private static final class Locked<S> implements Shared<S> {
    private final Lock lock = new ReentrantLock();
    private final UnaryOperator<S> change;
    private S state;

    Locked(S initial, UnaryOperator<S> change) {
      this.state = initial;
      this.change = change;
    }

    @Override
    public S update() {
      lock.lock();
      try {
        state = change.apply(state);
        return state;
      } finally {
        lock.unlock();
      }
    }

    @Override
    public S read() {
      lock.lock();
      try {
        return state;
      } finally {
        lock.unlock();
      }
    }
  }

  private static final class Monitored<S> implements Shared<S> {
    private final UnaryOperator<S> change;
    private S state;

    Monitored(S initial, UnaryOperator<S> change) {
      this.state = initial;
      this.change = change;
    }

    @Override
    public synchronized S update() {
      state = change.apply(state);
      return state;
    }

    @Override
    public synchronized S read() {
      return state;
    }
  }
}
