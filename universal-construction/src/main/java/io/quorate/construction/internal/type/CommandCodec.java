package io.quorate.construction.internal.type;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.Intent;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.RemoteCommand;
import io.quorate.construction.internal.object.ReplaceState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.object.TransactionPin;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.queue.QueueCommand;
import io.quorate.construction.internal.type.queue.QueueType;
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
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;

/**
 * The bytes of the commands that callers send to a helper. Each begins with its place in {@link
 * #FORMATS}. Callers and helpers may be of different releases, so new commands go at the end, and
 * what an existing one does must never change.
 */
public final class CommandCodec {
  private record Format<C>(
      Class<C> type, BiConsumer<C, BinaryWriter> writer, Function<BinaryReader, C> reader) {
    void write(Object command, BinaryWriter out) {
      writer.accept(type.cast(command), out);
    }
  }

  private static final List<Format<?>> FORMATS =
      List.of(
          new Format<>(
              GuardedWrite.class,
              (c, out) -> write(c.write(), out.putLong(c.token())),
              in -> new GuardedWrite(in.getLong(), readWrite(in))),
          new Format<>(ValueCommands.Put.class, CommandCodec::writePut, CommandCodec::readPut),
          new Format<>(
              ValueCommands.Delete.class,
              (c, out) -> c.types().write(out.putLong(c.expectedVersion())),
              in -> {
                long expectedVersion = in.getLong();
                return new ValueCommands.Delete(TypeFilter.read(in), expectedVersion);
              }),
          new Format<>(
              ValueCommands.Renew.class,
              (c, out) -> c.types().write(out.putLong(c.expiresAt())),
              in -> {
                long expiresAt = in.getLong();
                return new ValueCommands.Renew(TypeFilter.read(in), expiresAt);
              }),
          ofLong(CounterType.Add.class, CounterType.Add::delta, CounterType.Add::new),
          new Format<>(
              SemaphoreCommand.Join.class, CommandCodec::writeJoin, CommandCodec::readJoin),
          new Format<>(
              SemaphoreCommand.Renew.class,
              (c, out) -> out.putLong(c.id()).putLong(c.token()).putLong(c.nonce()),
              in -> new SemaphoreCommand.Renew(in.getLong(), in.getLong(), in.getLong())),
          ofLong(
              SemaphoreCommand.Leave.class,
              SemaphoreCommand.Leave::id,
              SemaphoreCommand.Leave::new),
          new Format<>(
              QueueCommand.Offer.class,
              (c, out) -> out.putArray(c.item()).putInt(c.segmentWeight()),
              CommandCodec::readOffer),
          ofLong(QueueCommand.Renew.class, QueueCommand.Renew::token, QueueCommand.Renew::new),
          ofLong(
              QueueCommand.Acknowledge.class,
              QueueCommand.Acknowledge::token,
              QueueCommand.Acknowledge::new),
          ofLong(
              QueueCommand.Release.class, QueueCommand.Release::token, QueueCommand.Release::new),
          new Format<>(ExpireLeases.class, CommandCodec::writeExpiry, CommandCodec::readExpiry),
          new Format<>(
              ReplaceState.class,
              (c, out) -> out.putArray(StateHeader.encode(c.after())),
              CommandCodec::readReplacement),
          new Format<>(
              ValueCommands.DeleteIfBound.class,
              (c, out) -> c.ended().write(out),
              in -> new ValueCommands.DeleteIfBound(LeaseBinding.read(in))),
          new Format<>(
              DeleteObject.class,
              (c, out) -> out.putText(c.type()),
              in -> new DeleteObject(in.getShortText(Limits.MAX_TYPE_BYTES))),
          new Format<>(Prepare.class, CommandCodec::writePrepare, CommandCodec::readPrepare),
          new Format<>(
              Decide.class,
              (c, out) ->
                  CommitRecord.writeNames(
                      c.secondaries(), out.putLong(c.id()).putLong(c.leastVersion())),
              in -> new Decide(in.getLong(), readVersion(in), CommitRecord.readNames(in))),
          new Format<>(
              CommitAlone.class,
              (c, out) -> writePrepare(c.prepare(), out),
              in -> new CommitAlone(readPrepare(in))),
          new Format<>(
              Settle.class,
              (c, out) -> out.putLong(c.id()).putText(c.primary()).putLong(c.committedVersion()),
              in -> new Settle(in.getLong(), in.getName(), readVersion(in))),
          ofLong(RemoveRecord.class, RemoveRecord::id, RemoveRecord::new),
          new Format<>(
              AddPin.class,
              (c, out) -> c.pin().write(out),
              in -> new AddPin(TransactionPin.read(in))),
          ofLong(RemovePin.class, RemovePin::age, RemovePin::new));

  private static final String WHAT = "command";

  private CommandCodec() {}

  public static byte[] encode(RemoteCommand<?> command) {
    BinaryWriter out = new BinaryWriter(64);
    write(command, out);
    return out.toBytes();
  }

  /**
   * Reads a command.
   *
   * @throws UnreadableState if a newer or a faulty client wrote it
   */
  public static RemoteCommand<?> decode(byte[] bytes) {
    if (BinaryReader.decode(WHAT, bytes, in -> nextFormat(in).reader().apply(in))
        instanceof RemoteCommand<?> command) {
      return command;
    }
    throw UnreadableState.ofType(WHAT);
  }

  private static void write(Command<?> command, BinaryWriter out) {
    int index = 0;
    while (!FORMATS.get(index).type().isInstance(command)) {
      index++;
    }
    FORMATS.get(index).write(command, out.putByte(index));
  }

  private static Format<?> nextFormat(BinaryReader in) {
    int index = in.getUnsignedByte();
    in.check(index < FORMATS.size());
    return FORMATS.get(index);
  }

  private static <C> Format<C> ofLong(
      Class<C> type, ToLongFunction<C> field, LongFunction<C> create) {
    return new Format<>(
        type, (c, out) -> out.putLong(field.applyAsLong(c)), in -> create.apply(in.getLong()));
  }

  /** It checks the type before it reads on, so that commands cannot be nested without end. */
  private static ExpiryAndFencing.Write readWrite(BinaryReader in) {
    Format<?> format = nextFormat(in);
    in.check(ExpiryAndFencing.Write.class.isAssignableFrom(format.type()));
    return (ExpiryAndFencing.Write) format.reader().apply(in);
  }

  private static void writePut(ValueCommands.Put put, BinaryWriter out) {
    LeaseBinding lease = put.lifetime().lease();
    out.putText(put.type()).putLong(put.expectedVersion()).putLong(put.lifetime().expiresAt());
    out.putByte(lease == null ? 0 : 1);
    if (lease != null) {
      lease.write(out);
    }
    out.putArray(put.value());
  }

  private static ValueCommands.Put readPut(BinaryReader in) {
    String type = in.getShortText(Limits.MAX_TYPE_BYTES);
    in.check(!type.isEmpty());
    long expectedVersion = in.getLong();
    Lifetime lifetime =
        new Lifetime(in.getLong(), in.getUnsignedByte() == 0 ? null : LeaseBinding.read(in));
    return new ValueCommands.Put(
        type, expectedVersion, in.getArray(Limits.MAX_VALUE_BYTES), lifetime);
  }

  private static void writePrepare(Prepare prepare, BinaryWriter out) {
    prepare.intent().write(out.putLong(prepare.expectedVersion()).putText(prepare.requiredType()));
  }

  private static Prepare readPrepare(BinaryReader in) {
    return new Prepare(in.getLong(), in.getShortText(Limits.MAX_TYPE_BYTES), Intent.read(in));
  }

  private static long readVersion(BinaryReader in) {
    long version = in.getLong();
    in.check(version >= 0 && version <= Ticket.MAX_ROUND);
    return version;
  }

  private static void writeJoin(SemaphoreCommand.Join join, BinaryWriter out) {
    LeaseSpec spec = join.spec();
    out.putArray(spec.type().getBytes(UTF_8)).putInt(spec.permits()).putInt(spec.leaseMillis());
    out.putArray(spec.value().getBytes(UTF_8));
    out.putLong(join.id())
        .putLong(join.watcherId())
        .putLong(join.nonce())
        .putByte(join.waits() ? 1 : 0);
  }

  private static SemaphoreCommand.Join readJoin(BinaryReader in) {
    try {
      LeaseSpec spec =
          LeaseSpec.checked(
              in.getText(in.getInt()), in.getInt(), in.getInt(), in.getText(in.getInt()));
      return new SemaphoreCommand.Join(
          spec, in.getLong(), in.getLong(), in.getLong(), in.getUnsignedByte() != 0);
    } catch (IllegalArgumentException outOfRange) {
      throw UnreadableState.ofType(WHAT);
    }
  }

  private static QueueCommand.Offer readOffer(BinaryReader in) {
    var offer = new QueueCommand.Offer(in.getArray(QueueType.MAX_ITEM_BYTES), in.getInt());
    in.check(offer.segmentWeight() > 0 && offer.segmentWeight() <= QueueType.SEGMENT_WEIGHT);
    return offer;
  }

  private static void writeExpiry(ExpireLeases expiry, BinaryWriter out) {
    out.putArray(expiry.type().getBytes(UTF_8));
    out.putAll(
        expiry.overdue(),
        (lease, to) -> to.putLong(lease.id()).putLong(lease.renewal()).putLong(lease.nanos()));
  }

  private static ExpireLeases readExpiry(BinaryReader in) {
    return new ExpireLeases(
        in.getText(in.getInt()),
        new HashSet<>(in.getAll(r -> new TimedLease(r.getLong(), r.getLong(), r.getLong()))));
  }

  private static ReplaceState readReplacement(BinaryReader in) {
    ObjectState state = StateHeader.stateIn(in.getArray(Limits.MAX_MARKED_CELL_BYTES));
    if (state == null
        || state.bytes().length > Limits.MAX_VALUE_BYTES
        || state.version() > Ticket.MAX_ROUND) {
      throw UnreadableState.ofType(WHAT);
    }
    return new ReplaceState(state);
  }
}
