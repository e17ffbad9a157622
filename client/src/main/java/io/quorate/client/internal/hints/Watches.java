package io.quorate.client.internal.hints;

/** Starts watches. It belongs to the loop. */
public interface Watches {
  Watch watch(Scope scope, Observer observer);
}
