package io.quorate.examples;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** Box offices sell the seats of one show. The type is ours, and no node has heard of it. */
public final class Theatre {
  private static final int SEATS = 20;

  /** A plain immutable type, written as if there were one thread in the world. */
  record Show(int seats, List<String> guests) {
    /** Answers the guest's seat, or nothing once the show is sold out. */
    Transition<Show, Optional<Integer>> book(String guest) {
      if (guests.size() == seats) {
        return Transition.to(this, Optional.empty());
      }
      List<String> more = Stream.concat(guests.stream(), Stream.of(guest)).toList();
      return Transition.to(new Show(seats, more), Optional.of(more.size()));
    }
  }

  private Theatre() {}

  public static void main(String[] args) {
    List<Integer> sold = sellOut(args.length > 0 ? args[0] : "127.0.0.1:7401");
    System.out.println("Sold " + sold.size() + " of " + SEATS + " seats: " + sold);
  }

  /** Returns the seats that three offices sold, each with a client of its own. */
  static List<Integer> sellOut(String endpoints) {
    String name = "examples/shows/" + UUID.randomUUID();
    return Stream.of("north", "south", "online")
        .parallel()
        .flatMap(office -> sell(endpoints, name, office).stream())
        .sorted()
        .toList();
  }

  private static List<Integer> sell(String endpoints, String name, String office) {
    try (Quorate quorate = Quorate.connect(endpoints)) {
      SharedObject<Show> show =
          quorate.object(name, new Show(SEATS, List.of()), Codecs.json(Show.class));
      List<Integer> sold = new ArrayList<>();
      for (int i = 0; i < 10; i++) {
        String guest = office + "-" + i;
        show.invoke(state -> state.book(guest)).ifPresent(sold::add);
      }
      return sold;
    }
  }
}
