package io.quorate.cassandra.internal;

import io.quorate.client.Quorate;
import io.quorate.client.contract.Fixtures;
import io.quorate.client.contract.ObjectStoreContract;

/** The life cycle of objects on a simulated Cassandra. */
class SimulatedObjectStoreTest implements ObjectStoreContract {
  private final SimLoop loop = new SimLoop(1);
  private final SimCassandra cassandra = new SimCassandra(loop, SimCassandra.PlantedBug.NONE);
  private final Quorate quorate = connect();

  @Override
  public Quorate quorate() {
    return quorate;
  }

  @Override
  public Quorate connect() {
    return loop.connect(cassandra).withTimeout(Fixtures.TIMEOUT);
  }
}
