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

/**
 * The replicated state machine: the values, counters and client sessions that result from applying
 * the chosen slots in order.
 */
final class StateMachine {
  /** Receives the results of the writes in a slot, one client at a time. */
  interface ResultListener {
    void onResults(long client, List<Result> results);
  }

  private final KeyLayout.StateArea area;
  private final ItemStore items;
  private final ClientSessions sessions;
  private long applied;

  /** The last version given out. All keys share one sequence, so a put need not read its key. */
  private long version;

  /** Loads the checkpoint in a state area. An empty area holds the initial state. */
  StateMachine(Disk disk, KeyLayout.StateArea area, Map<ItemName, Item> cache, int maxSessions) {
    Checkpoint checkpoint = KeyLayout.parse(Checkpoint.parser(), disk.read(area.checkpoint()));
    this.area = area;
    this.items = new ItemStore(disk, area, cache);
    this.sessions = new ClientSessions(disk, area, checkpoint.getHorizon(), maxSessions);
    this.applied = checkpoint.getApplied();
    this.version = checkpoint.getVersion();
  }

  KeyLayout.StateArea area() {
    return area;
  }

  long applied() {
    return applied;
  }

  void applyNext(ByteString value, ResultListener listener) {
    applied++;
    for (Writes writes : KeyLayout.parse(Batch.parser(), value).getWritesList()) {
      listener.onResults(writes.getClient(), sessions.apply(applied, writes, this::execute));
    }
  }

  Result read(Command command) {
    Item item = items.get(ItemName.of(command));
    return result(command, item.getNumber()).setValue(item.getValue()).build();
  }

  void save(GroupCommitWriter writer) {
    Checkpoint checkpoint =
        Checkpoint.newBuilder()
            .setApplied(applied)
            .setVersion(version)
            .setHorizon(sessions.horizon())
            .build();
    writer.put(area.checkpoint(), checkpoint.toByteString());
    sessions.save(writer, area);
    items.save(writer);
  }

  private Result execute(Command command) {
    ItemName name = ItemName.of(command);
    return switch (command.getVerb()) {
      case VERB_PUT -> store(command, name, ++version);
      case VERB_COMPARE_AND_SET -> compareAndSet(command, name);
      case VERB_ADD -> add(command, name);
      default -> throw new IllegalStateException("the log holds a " + command.getVerb());
    };
  }

  private Result compareAndSet(Command command, ItemName name) {
    long found = items.get(name).getNumber();
    return found == command.getNumber() ? store(command, name, ++version) : refuse(command, found);
  }

  private Result add(Command command, ItemName name) {
    long total = items.get(name).getNumber();
    try {
      return store(command, name, Math.addExact(total, command.getNumber()));
    } catch (ArithmeticException overflow) {
      return refuse(command, total);
    }
  }

  private Result store(Command command, ItemName name, long number) {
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
