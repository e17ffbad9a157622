package io.quorate.checker;

import java.util.List;
import java.util.Locale;

/** What a check found. Its {@code toString} is a short report, safe to print on a terminal. */
public sealed interface Verdict<I, O> {
  /** Returns the condition that was checked. */
  Consistency consistency();

  /** Returns whether the history is proven to meet the condition. */
  default boolean isConsistent() {
    return this instanceof Consistent;
  }

  /** Returns the verdict in a few words, such as "not linearizable". */
  String summary();

  /** Some order of the calls explains every output. */
  record Consistent<I, O>(Consistency consistency) implements Verdict<I, O> {
    @Override
    public String summary() {
      return consistency.adjective();
    }

    @Override
    public String toString() {
      return summary();
    }
  }

  /**
   * No order of the calls explains every output. The impasse names the first call that cannot be
   * placed: no order holds both it and all the calls that returned before it.
   *
   * @param pinpointed false if a limit ended the search for that call, which may then be a later
   *     one
   */
  record Violation<I, O>(Consistency consistency, Impasse<I, O> impasse, boolean pinpointed)
      implements Verdict<I, O> {
    @Override
    public String summary() {
      return "not " + consistency.adjective();
    }

    @Override
    public String toString() {
      return summary() + (pinpointed ? "\n  cannot place " : "\n  at or after ") + impasse;
    }
  }

  /** The search outgrew a limit. The impasse tells how far it got, and proves nothing. */
  record Undecided<I, O>(Consistency consistency, Limit limit, Impasse<I, O> impasse)
      implements Verdict<I, O> {
    @Override
    public String summary() {
      return "undecided: the search reached its "
          + limit.name().toLowerCase(Locale.ROOT)
          + " limit";
    }

    @Override
    public String toString() {
      return summary() + "\n  stopped at " + impasse;
    }
  }

  /** What a search can run out of. */
  enum Limit {
    TIME,
    MEMORY
  }

  /**
   * Where a search got stuck.
   *
   * @param call the call that it did not get past
   * @param related the calls that were searched with it: those on its key, or for sequential
   *     consistency all of them
   * @param order a valid order that holds every related call that returned earlier
   * @param states for the last calls of that order, up to 200, the state of the call's key after it
   * @param state the state of the stuck call's key at the end of that order
   */
  record Impasse<I, O>(
      Call<I, O> call,
      List<Call<I, O>> related,
      List<Call<I, O>> order,
      List<String> states,
      String state) {
    /** Copies the lists. */
    public Impasse {
      related = List.copyOf(related);
      order = List.copyOf(order);
      states = List.copyOf(states);
    }

    @Override
    public String toString() {
      String after = order.isEmpty() ? "" : "\n  after " + order.get(order.size() - 1);
      return call + after + "\n  in state " + state;
    }
  }
}
