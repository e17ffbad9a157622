package io.quorate.primitives.explorer;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;

/** Moves from the start. In {@code "0 1:2 x0"}, 0 steps, 1 chooses 2, and 0 crashes. */
public record Schedule(List<Move> moves) {
  public Schedule {
    moves = List.copyOf(moves);
  }

  public static Schedule parse(String text) {
    return new Schedule(
        Stream.of(text.split("\\s+")).filter(word -> !word.isEmpty()).map(Move::parse).toList());
  }

  @Override
  public String toString() {
    return moves.stream().map(Move::toString).collect(joining(" "));
  }
}
