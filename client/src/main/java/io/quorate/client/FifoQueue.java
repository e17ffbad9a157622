package io.quorate.client;

/** A first-in, first-out queue. */
public interface FifoQueue<T> {}
