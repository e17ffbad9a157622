package io.quorate.construction.internal.type;

import static com.google.common.base.Preconditions.checkState;

import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.fuzz.FuzzTarget;
import java.util.Arrays;
import java.util.List;

/** Reads a command as a helper does. What it accepts must survive being written and read again. */
public final class CommandTarget implements FuzzTarget {
  @Override
  public List<byte[]> seeds() {
    return CommandSamples.ALL.stream().map(CommandSamples.Sample::bytes).toList();
  }

  @Override
  public boolean accepts(byte[] input) {
    RemoteCommand<?> command;
    try {
      command = CommandCodec.decode(input);
    } catch (UnreadableState refused) {
      return false;
    }
    byte[] written = CommandCodec.encode(command);
    RemoteCommand<?> again = CommandCodec.decode(written);
    // A record compares its arrays by identity, and a set may be written in any order.
    checkState(
        again.equals(command) || Arrays.equals(CommandCodec.encode(again), written),
        "the command was misread");
    return true;
  }
}
