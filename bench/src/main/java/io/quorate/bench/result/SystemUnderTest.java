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

  /** Whether it is a peer: somebody else's product, which Quorate's targets refer to. */
  public boolean isPeer() {
    return this == ZOOKEEPER || this == ETCD;
  }

  /** Whether the benchmark drives a lock of this system. */
  public boolean hasLock() {
    return this == QUORATE || isPeer();
  }

  @JsonValue
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }
}
