package io.quorate.client.internal;

import io.quorate.client.Versioned;
import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watch;
import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.types.State;
import io.quorate.construction.internal.types.TypeMismatch;
import io.quorate.construction.internal.types.ValueType;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A watch in the terms of keys and values, for the SDK and the gateway. It belongs to the loop. */
public final class KeyWatch implements Observer {
  /** Where the events go. The methods mean what those of {@link Observer} do. */
  public interface Sink {
    /** Asking for the value copies it, so that those which wait can share one array. */
    void onChange(String key, Supplier<Optional<Versioned>> value);

    void onCurrent();

    void onCutOff(String why);

    void onFailure(RuntimeException failure);

    boolean hasRoom();

    default void holding(long bytes) {}
  }

  private static final Logger LOG = LoggerFactory.getLogger(KeyWatch.class);

  private final Scope scope;
  private final Sink sink;
  private @Nullable Watch watch;
  private boolean cancelled;

  public KeyWatch(Scope scope, Sink sink) {
    this.scope = scope;
    this.sink = sink;
  }

  /** Checks what a user asks to watch. Any thread may call this. */
  public static Scope scopeOf(String text, boolean prefix) {
    return prefix
        ? Scope.prefix(Limits.checkText("prefix", text, Limits.MAX_NAME_BYTES))
        : Scope.name(Limits.checkName(text));
  }

  public void start(Watches watches) {
    if (!cancelled) {
      watch = watches.watch(scope, this);
    }
  }

  public void resume() {
    if (watch != null) {
      watch.resume();
    }
  }

  public void cancel() {
    cancelled = true;
    if (watch != null) {
      watch.cancel();
    }
  }

  /** As in a listing, a prefix passes over other types. As in a get, a key of one is an error. */
  @Override
  public boolean covers(State live) {
    return scope.exact() || live.type().equals(ValueType.NAME);
  }

  @Override
  public void onState(String name, State state) {
    boolean exists;
    try {
      exists = state.existsAs(ValueType.NAME);
    } catch (TypeMismatch e) {
      cancel();
      onFailure(new Outcome.Threw<>(e));
      return;
    }
    sink.onChange(
        name, () -> exists ? Optional.of(ClusterKeyValue.versioned(state)) : Optional.empty());
  }

  @Override
  public void onUnreadable(String name, String why) {
    LOG.warn("A watch skips a state of {}: {}", Text.quote(name), why);
  }

  @Override
  public void onCurrent() {
    sink.onCurrent();
  }

  @Override
  public void onCutOff(String why) {
    sink.onCutOff(why);
  }

  @Override
  public void onFailure(Outcome<?> outcome) {
    Throwable failure = Caller.failureOf(scope.text(), outcome);
    sink.onFailure(failure instanceof RuntimeException e ? e : new CompletionException(failure));
  }

  @Override
  public void holding(long bytes) {
    sink.holding(bytes);
  }

  @Override
  public boolean hasRoom() {
    return sink.hasRoom();
  }
}
