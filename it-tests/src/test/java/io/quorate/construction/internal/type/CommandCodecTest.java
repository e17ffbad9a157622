package io.quorate.construction.internal.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.ReplaceState;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.CommandSamples.Sample;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Callers and helpers of different releases share these bytes, so no sample may ever change. */
class CommandCodecTest {
  static List<Sample> samples() {
    return CommandSamples.ALL;
  }

  @ParameterizedTest
  @MethodSource("samples")
  void commandIsWrittenAndReadAsItsSampleSays(Sample sample) {
    assertThat(CommandCodec.encode(sample.command())).isEqualTo(sample.bytes());
    assertThat(CommandCodec.decode(sample.bytes()))
        .hasSameClassAs(sample.command())
        .usingRecursiveComparison()
        .isEqualTo(sample.command());
  }

  @ParameterizedTest
  @MethodSource("samples")
  void commandOfAnyOtherLengthIsRefused(Sample sample) {
    byte[] bytes = sample.bytes();
    for (int length = 0; length < bytes.length; length++) {
      assertRefused(Arrays.copyOf(bytes, length));
    }
    assertRefused(Arrays.copyOf(bytes, bytes.length + 1));
  }

  @Test
  void unknownFormatAndMisplacedCommandAreRefused() {
    assertRefused(HexFormat.of().parseHex("ff0000000000000001"));
    // A delete without its guard, and a counter's addition within one.
    assertRefused(HexFormat.of().parseHex("02ffffffffffffffff"));
    assertRefused(HexFormat.of().parseHex("000000000000000000040000000000000001"));
  }

  @Test
  void valueMayReachItsLimitButNotPassIt() {
    byte[] largest = putOf(Limits.MAX_VALUE_BYTES);
    assertThat(CommandCodec.encode(CommandCodec.decode(largest))).isEqualTo(largest);
    assertRefused(putOf(Limits.MAX_VALUE_BYTES + 1));
  }

  @Test
  void fieldsThatNoCallerCouldChooseAreRefused() {
    Stream.<RemoteCommand<?>>of(
            new SemaphoreCommand.Join(new LeaseSpec("value", 1, 1000, ""), 1, 1, 1, true),
            new SemaphoreCommand.Join(new LeaseSpec("semaphore", 0, 1000, ""), 1, 1, 1, true),
            new SemaphoreCommand.Join(new LeaseSpec("lock", 1, 1, ""), 1, 1, 1, true),
            new QueueCommand.Offer(new byte[1], 0),
            new ReplaceState(ObjectState.absent(Long.MAX_VALUE)))
        .forEach(command -> assertRefused(CommandCodec.encode(command)));
  }

  private static byte[] putOf(int size) {
    return CommandCodec.encode(
        new GuardedWrite(0, new ValueCommands.Put("t", 0, new byte[size], Lifetime.UNLIMITED)));
  }

  private static void assertRefused(byte[] bytes) {
    assertThatThrownBy(() -> CommandCodec.decode(bytes)).isInstanceOf(UnreadableState.class);
  }
}
