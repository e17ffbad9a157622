package io.quorate.primitives.explorer;

/** What happens next: a process takes a step, in which it may make a choice, or it crashes. */
public record Move(int process, int choice) {
  private static final int CRASH = -1;

  static Move step(int process) {
    return new Move(process, 0);
  }

  static Move crash(int process) {
    return new Move(process, CRASH);
  }

  static Move parse(String word) {
    if (word.startsWith("x")) {
      return crash(Integer.parseInt(word.substring(1)));
    }
    String[] parts = word.split(":", 2);
    return new Move(Integer.parseInt(parts[0]), parts.length > 1 ? Integer.parseInt(parts[1]) : 0);
  }

  public boolean isCrash() {
    return choice == CRASH;
  }

  @Override
  public String toString() {
    return isCrash() ? "x" + process : process + (choice == 0 ? "" : ":" + choice);
  }
}
