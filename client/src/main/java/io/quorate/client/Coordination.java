package io.quorate.client;

/** Locks, elections and semaphores. */
public interface Coordination {}
