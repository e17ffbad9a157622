package io.quorate.bench.result;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** The kinds of load that are measured. Each workload that a user can name runs one or a few. */
public enum Scenario {
  UPDATES("Updates"),
  WARM("Warm updates"),
  COLD("Cold updates"),
  READS("Reads"),
  YCSB_A("YCSB A"),
  YCSB_B("YCSB B"),
  YCSB_F("YCSB F"),
  SINGLE_SHARED("One update at a time, shared keys"),
  SINGLE("One update at a time, one client"),
  SOLE_WRITER("A sole writer's repeated update"),
  LONE_READ("A lone read"),
  PACED_UPDATES("Updates at a fixed rate"),
  PACED_READS("Reads at a fixed rate"),
  ONE_KEY("One key"),
  COUNTER("One counter"),
  OBJECT("One user's object"),
  COUNTER_BY_CAS("CAS loop on one key"),
  PAPER_CAS("Compare-and-set on 0..9"),
  LOCKS("Lock hand-overs"),
  LIST("Listing 1,000 keys"),
  CONSISTENT_READ("Consistent read of 100 keys"),
  TRANSFERS("Transfers, many accounts"),
  CONTENDED_TRANSFERS("Transfers, 10 accounts"),
  SINGLE_TRANSFER("One transfer at a time"),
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
    return switch (this) {
      case ONE_KEY, COUNTER, OBJECT, COUNTER_BY_CAS, PAPER_CAS, LOCKS -> true;
      default -> false;
    };
  }

  /** Whether it has one call in flight, so that its figure is a time and not a rate. */
  public boolean isOneAtATime() {
    return switch (this) {
      case SINGLE_SHARED, SINGLE, SOLE_WRITER, LONE_READ, LIST, CONSISTENT_READ, SINGLE_TRANSFER ->
          true;
      default -> false;
    };
  }

  /** Whether it runs with several numbers of clients, each of which has its own calls in flight. */
  public boolean variesClients() {
    return switch (this) {
      case UPDATES, READS, TRANSFERS, CONTENDED_TRANSFERS -> true;
      default -> isOnOneObject();
    };
  }

  /** The title. Where the number of clients varies, it includes them and the calls of each. */
  public String title(int clients, int inFlight) {
    return variesClients() ? title + ", " + clients + " x " + inFlight / clients : title;
  }

  @JsonValue
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
