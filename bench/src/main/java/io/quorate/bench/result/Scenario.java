package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The kinds of load that are measured. Each workload that a user can name runs one or a few. */
public enum Scenario {
  WARM("Warm updates"),
  COLD("Cold updates"),
  READS("Reads"),
  YCSB_A("YCSB A"),
  YCSB_B("YCSB B"),
  YCSB_F("YCSB F"),
  SINGLE("One update at a time"),
  PACED_UPDATES("Updates at a fixed rate"),
  PACED_READS("Reads at a fixed rate"),
  COUNTER("Counter"),
  COUNTER_BY_CAS("Counter, CAS loop"),
  PAPER_CAS("Compare-and-set on 0..9"),
  LOCKS("Lock hand-overs"),
  FEW_UPDATES("Scale: updates, usual keys"),
  FEW_READS("Scale: reads, usual keys"),
  MANY_UPDATES("Scale: updates, 10 x the keys"),
  MANY_READS("Scale: reads, 10 x the keys");

  private final String title;

  Scenario(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  public boolean isOnOneObject() {
    return this == COUNTER || this == COUNTER_BY_CAS || this == PAPER_CAS || this == LOCKS;
  }

  /** The title. For a load on one object it includes the clients and the calls of each. */
  public String title(int clients, int inFlight) {
    return isOnOneObject() ? title + ", " + clients + " x " + inFlight / clients : title;
  }

  @JsonValue
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
