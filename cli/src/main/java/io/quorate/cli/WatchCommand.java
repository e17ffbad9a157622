package io.quorate.cli;

import picocli.CommandLine.Command;

@Command(name = "watch", hidden = true)
final class WatchCommand extends ClientCommand {
  @Override
  public Integer call() {
    throw new IllegalArgumentException("this command is not available yet");
  }
}
