package io.quorate.cli;

import io.quorate.client.internal.wire.Strings;
import picocli.CommandLine.Parameters;

/** The base of the commands whose first argument is a key. */
abstract class KeyCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "KEY")
  String key;

  /** Starts the command's line for {@code --json}. */
  final JsonLine keyJson() {
    return new JsonLine().with("key", key);
  }

  /** Reports that the key is not as the command needs it, such as "absent". */
  final int printKeyIs(String state, JsonLine object) {
    return printNegative(object, Strings.quote(key) + " is " + state);
  }
}
