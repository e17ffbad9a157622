package io.quorate.client.internal.store;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.object.TypeMismatch;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A watch of the objects of some types, for the SDK and the gateway. It runs on the loop. */
public final class TypedWatch implements WatchListener {
  /** Where the events go. The methods mean what those of {@link WatchListener} do. */
  public interface Sink {
    /** Gets nothing for an object that is gone. */
    void onChange(String name, Optional<ObjectState> state);

    void onCurrent();

    void onCutOff(String why);

    void onFailure(RuntimeException failure);

    boolean isReady();

    default void onMemoryUsage(long bytes) {}
  }

  private static final Logger LOG = LoggerFactory.getLogger(TypedWatch.class);

  private final WatchFilter filter;
  private final TypeFilter types;
  private final Sink sink;
  private @Nullable WatchHandle watch;
  private boolean cancelled;

  public TypedWatch(WatchFilter filter, TypeFilter types, Sink sink) {
    this.types = types;
    this.filter = filter;
    this.sink = sink;
  }

  /** Checks what a user asks to watch. Any thread may call this. */
  public static WatchFilter filterOf(String text, boolean prefix) {
    return prefix
        ? WatchFilter.prefix(Limits.checkText("prefix", text, Limits.MAX_NAME_BYTES))
        : WatchFilter.name(ObjectNames.checkName(text));
  }

  public void start(WatchService watches) {
    if (!cancelled) {
      watch = watches.watch(filter, this);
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

  /**
   * A watch of a prefix skips other types, as a listing does. A watch of one name fails on them, as
   * a get does.
   */
  @Override
  public boolean matches(ObjectState live) {
    return filter.exact() || types.matches(live.type());
  }

  @Override
  public void onState(String name, ObjectState state) {
    boolean exists;
    try {
      exists = types.existsIn(state);
    } catch (TypeMismatch e) {
      cancel();
      onFailure(new Outcome.Thrown<>(e));
      return;
    }
    sink.onChange(name, exists ? Optional.of(state) : Optional.empty());
  }

  @Override
  public void onUnreadable(String name, String why) {
    LOG.warn("A watch skips a state of {}: {}", Strings.quote(name), why);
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
  public void onFailure(Outcome.Failure<?> outcome) {
    Throwable failure = CallExecutor.toException(filter.text(), outcome);
    sink.onFailure(failure instanceof RuntimeException e ? e : new CompletionException(failure));
  }

  @Override
  public void onMemoryUsage(long bytes) {
    sink.onMemoryUsage(bytes);
  }

  @Override
  public boolean isReady() {
    return sink.isReady();
  }
}
