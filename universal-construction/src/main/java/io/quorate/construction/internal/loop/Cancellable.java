package io.quorate.construction.internal.loop;

/** Something awaited. Once it is cancelled, its callback does not run. */
@FunctionalInterface
public interface Cancellable {
  Cancellable NOTHING = () -> {};

  void cancel();
}
