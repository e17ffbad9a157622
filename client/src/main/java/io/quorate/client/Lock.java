package io.quorate.client;

/** A semaphore with one permit. It is not reentrant: a holder that asks again waits for itself. */
public interface Lock extends Semaphore {}
