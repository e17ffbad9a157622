package io.quorate.client.contract;

import io.quorate.client.Quorate;

/** Tests that every back end has to pass. They may share a store: each keeps to its own names. */
public interface Contract {
  /** The client that the tests share. */
  Quorate quorate();

  /** Another client of the same store, with a timeout of {@link Fixtures#TIMEOUT}. */
  Quorate connect();
}
