package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The systems that the benchmark compares, in the order of its charts. */
public enum SystemUnderTest {
  CLASSIC("Quorate, classic"),
  QUORATE("Quorate, SDK"),
  GATEWAY("Quorate, gateway"),
  PAXOS("Paxos"),
  ZOOKEEPER("ZooKeeper"),
  ETCD("etcd");

  private final String title;

  SystemUnderTest(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** Whether it is a peer: somebody else's product, which Quorate is compared with. */
  public boolean isPeer() {
    return this == ZOOKEEPER || this == ETCD;
  }

  /** Whether the benchmark drives a lock of this system. */
  public boolean hasLock() {
    return this == QUORATE || isPeer();
  }

  /** Whether the benchmark drives this system's atomic updates of several keys. */
  public boolean hasTransactions() {
    return this == QUORATE || isPeer();
  }

  /** Whether the benchmark drives this system's listings and consistent reads. */
  public boolean readsManyKeys() {
    return this == QUORATE || this == ETCD;
  }

  /**
   * The scenario in which this system does the work that Quorate does in the given one. They differ
   * only for a user's object. The Paxos baseline would run the user's function in its log, as it
   * does its counter's, and the counter of the classic construction is such an object already. The
   * peers and the gateway run no user's code, so their clients need a CAS loop.
   */
  public Scenario counterpartOf(Scenario scenario) {
    if (scenario != Scenario.OBJECT) {
      return scenario;
    }
    return switch (this) {
      case QUORATE -> Scenario.OBJECT;
      case CLASSIC, PAXOS -> Scenario.COUNTER;
      case GATEWAY, ZOOKEEPER, ETCD -> Scenario.COUNTER_BY_CAS;
    };
  }

  @JsonValue
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
