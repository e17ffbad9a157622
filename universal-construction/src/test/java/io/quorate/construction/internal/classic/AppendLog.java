package io.quorate.construction.internal.classic;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Run;

/**
 * The type that these tests share: a string that each call appends to, returning what it found.
 * Every lost, repeated or reordered update shows. Appending nothing is a read.
 */
final class AppendLog {
  private AppendLog() {}

  static ClassicObject<String> open(Memory memory) {
    return ClassicObject.open(memory, "", RegisterCodecs.STRING);
  }

  static String append(SharedObject<String> log, String text) {
    return text.isEmpty() ? log.read() : log.invoke(found -> Transition.to(found + text, found));
  }

  /**
   * Runs a script in which a letter appends itself, {@code ?} reads, and {@code .} closes the
   * handle and opens another.
   */
  static String run(ExploredProcess self, Memory memory, String script) {
    ClassicObject<String> log = open(memory);
    for (int command : script.chars().toArray()) {
      ClassicObject<String> handle = log;
      if (command == '.') {
        handle.close();
        log = open(memory);
      } else {
        String text = command == '?' ? "" : Character.toString(command);
        self.call(text, () -> append(handle, text));
      }
    }
    return script;
  }

  static void assertLinearizable(Run<?> run) {
    assertThat(run.linearizable("", (found, text) -> found + text, (found, text) -> found))
        .as("linearizable")
        .isTrue();
  }
}
