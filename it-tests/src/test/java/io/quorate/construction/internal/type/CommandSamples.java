package io.quorate.construction.internal.type;

import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.ReplaceState;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.transaction.TransactionCommand.AddPin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.CommitAlone;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Decide;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Prepare;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemovePin;
import io.quorate.construction.internal.type.transaction.TransactionCommand.RemoveRecord;
import io.quorate.construction.internal.type.transaction.TransactionCommand.Settle;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/** One command of each format, with the bytes that every release has to read and write for it. */
public final class CommandSamples {
  /** Spaces in the hexadecimal text separate the fields. */
  public record Sample(RemoteCommand<?> command, String hex) {
    byte[] bytes() {
      return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
  }

  private static final byte[] VALUE = {0x0a, 0x0b};

  private static final LeaseBinding LEASE = new LeaseBinding("l", 4);

  private static final Prepare PREPARE =
      new Prepare(
          1, "t", new Intent(2, "p", new TransactionPin(3, 4), new ObjectState("t", VALUE, 5)));
  private static final String PREPARE_HEX =
      "0000000000000001 0001 74 0000000000000002 0001 70 0000000000000003 0004"
          + " 0000000e 01 00 0000000000000005 01 74 0a0b";

  public static final List<Sample> ALL =
      List.of(
          new Sample(
              new GuardedWrite(1, new ValueCommands.Put("t", 2, VALUE, new Lifetime(3, LEASE))),
              "00 0000000000000001 01 0001 74 0000000000000002 0000000000000003"
                  + " 01 0001 6c 0000000000000004 00000002 0a0b"),
          new Sample(
              new GuardedWrite(
                  0, new ValueCommands.Delete(TypeFilter.exactly("t"), ValueCommands.ANY_VERSION)),
              "00 0000000000000000 02 ffffffffffffffff 00 0001 74"),
          new Sample(
              new GuardedWrite(1, new ValueCommands.Renew(TypeFilter.ANY, 2)),
              "00 0000000000000001 03 0000000000000002 01 0000"),
          new Sample(
              new GuardedWrite(0, new ValueCommands.DeleteIfBound(LEASE)),
              "00 0000000000000000 0e 0001 6c 0000000000000004"),
          new Sample(new DeleteObject("t"), "0f 0001 74"),
          new Sample(PREPARE, "10 " + PREPARE_HEX),
          new Sample(
              new Decide(1, 2, List.of("s")),
              "11 0000000000000001 0000000000000002 00000001 0001 73"),
          new Sample(new CommitAlone(PREPARE), "12 " + PREPARE_HEX),
          new Sample(new Settle(1, "p", 2), "13 0000000000000001 0001 70 0000000000000002"),
          new Sample(new RemoveRecord(1), "14 0000000000000001"),
          new Sample(new AddPin(new TransactionPin(1, 2)), "15 0000000000000001 0002"),
          new Sample(new RemovePin(1), "16 0000000000000001"),
          new Sample(new CounterType.Add(-2), "04 fffffffffffffffe"),
          new Sample(
              new SemaphoreCommand.Join(new LeaseSpec("election", 1, 1000, "é"), 2, 3, 4, true),
              "05 00000008 656c656374696f6e 00000001 000003e8 00000002 c3a9"
                  + " 0000000000000002 0000000000000003 0000000000000004 01"),
          new Sample(
              new SemaphoreCommand.Renew(1, 2, 3),
              "06 0000000000000001 0000000000000002 0000000000000003"),
          new Sample(new SemaphoreCommand.Leave(1), "07 0000000000000001"),
          new Sample(new QueueCommand.Offer(VALUE, 3), "08 00000002 0a0b 00000003"),
          new Sample(new QueueCommand.Renew(1), "09 0000000000000001"),
          new Sample(new QueueCommand.Acknowledge(1), "0a 0000000000000001"),
          new Sample(new QueueCommand.Release(1), "0b 0000000000000001"),
          new Sample(
              new ExpireLeases("lock", Set.of(new TimedLease(1, 2, 3))),
              "0c 00000004 6c6f636b 00000001 0000000000000001 0000000000000002 0000000000000003"),
          new Sample(
              new ReplaceState(new ObjectState("t", VALUE, 1, 2, Lifetime.until(3))),
              "0d 0000001e 01 03 0000000000000001 0000000000000002 0000000000000003 01 74 0a0b"));

  private CommandSamples() {}

  /** The classes of the samples, and of the writes within them. */
  public static Set<Class<?>> types() {
    Set<Class<?>> types = new HashSet<>();
    for (Sample sample : ALL) {
      types.add(sample.command().getClass());
      if (sample.command() instanceof GuardedWrite guarded) {
        types.add(guarded.write().getClass());
      }
    }
    return types;
  }
}
