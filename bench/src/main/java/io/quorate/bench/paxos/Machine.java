package io.quorate.bench.paxos;

import com.google.protobuf.ByteString;
import io.quorate.bench.paxos.wire.Batch;
import io.quorate.bench.paxos.wire.Checkpoint;
import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Writes;
import java.util.List;
import java.util.Map;

/** The replicated state machine: what the chosen slots add up to. */
final class Machine {
  /** Who hears of results. */
  interface Audience {
    void onResults(long client, List<Result> results);
  }

  private final Layout.Shelf shelf;
  private final Items items;
  private final Sessions sessions;
  private long applied;

  /** One sequence for all keys, so that a put need not read. */
  private long version;

  /** Loads the checkpoint on a shelf. An empty shelf holds the initial state. */
  Machine(Disk disk, Layout.Shelf shelf, Map<Name, Item> cache, int maxSessions) {
    Checkpoint checkpoint = Layout.parse(Checkpoint.parser(), disk.read(shelf.checkpoint()));
    this.shelf = shelf;
    this.items = new Items(disk, shelf, cache);
    this.sessions = new Sessions(disk, shelf, checkpoint.getHorizon(), maxSessions);
    this.applied = checkpoint.getApplied();
    this.version = checkpoint.getVersion();
  }

  Layout.Shelf shelf() {
    return shelf;
  }

  long applied() {
    return applied;
  }

  void applyNext(ByteString value, Audience audience) {
    applied++;
    for (Writes writes : Layout.parse(Batch.parser(), value).getWritesList()) {
      audience.onResults(writes.getClient(), sessions.apply(applied, writes, this::execute));
    }
  }

  Result read(Command command) {
    Item item = items.get(Name.of(command));
    return result(command, item.getNumber()).setValue(item.getValue()).build();
  }

  void save(Journal journal) {
    Checkpoint checkpoint =
        Checkpoint.newBuilder()
            .setApplied(applied)
            .setVersion(version)
            .setHorizon(sessions.horizon())
            .build();
    journal.put(shelf.checkpoint(), checkpoint.toByteString());
    sessions.save(journal, shelf);
    items.save(journal);
  }

  private Result execute(Command command) {
    Name name = Name.of(command);
    return switch (command.getVerb()) {
      case VERB_PUT -> store(command, name, ++version);
      case VERB_COMPARE_AND_SET -> compareAndSet(command, name);
      case VERB_ADD -> add(command, name);
      default -> throw new IllegalStateException("the log holds a " + command.getVerb());
    };
  }

  private Result compareAndSet(Command command, Name name) {
    long found = items.get(name).getNumber();
    return found == command.getNumber() ? store(command, name, ++version) : refuse(command, found);
  }

  private Result add(Command command, Name name) {
    long total = items.get(name).getNumber();
    try {
      return store(command, name, Math.addExact(total, command.getNumber()));
    } catch (ArithmeticException overflow) {
      return refuse(command, total);
    }
  }

  private Result store(Command command, Name name, long number) {
    items.put(name, Item.newBuilder().setNumber(number).setValue(command.getValue()).build());
    return result(command, number).build();
  }

  private static Result refuse(Command command, long found) {
    return result(command, found).setStatus(Result.Status.STATUS_REFUSED).build();
  }

  private static Result.Builder result(Command command, long number) {
    return Result.newBuilder().setId(command.getId()).setNumber(number);
  }
}
