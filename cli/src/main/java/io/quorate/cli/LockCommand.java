package io.quorate.cli;

import picocli.CommandLine.Command;

@Command(name = "lock", hidden = true)
final class LockCommand extends ClientCommand {
  @Override
  public Integer call() {
    throw new IllegalArgumentException("this command is not available yet");
  }
}
