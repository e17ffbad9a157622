package io.quorate.client.internal.classic;

import com.google.common.collect.MapMaker;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.register.AbdRegisters;
import io.quorate.client.internal.register.ReplicatedMemory;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.classic.ClassicObject;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.Codec;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * The classic objects that one client has open. Its handles on one object share a participant,
 * because each further one would make every lap longer, and be one more rival in it.
 */
public final class ClassicObjectCache {
  /** Stands for the state before the first update, which is never stored. Compared by identity. */
  static final byte[] INITIAL = new byte[0];

  private record Key(String name, String type) {}

  /** Weak, so that handles which are dropped without being closed do not fill it. */
  private final Map<Key, Shared> open = new MapMaker().weakValues().makeMap();

  private final EventLoop loop;
  private final AbdRegisters registers;

  public ClassicObjectCache(EventLoop loop, AbdRegisters registers) {
    this.loop = loop;
    this.registers = registers;
  }

  /** Returns the object, retained for one more handle. Any thread may call this. */
  synchronized Shared open(String name, String type) {
    Key key = new Key(name, type);
    Shared shared = open.get(key);
    if (shared == null || !shared.retain()) {
      shared = new Shared(key);
      open.put(key, shared);
    }
    return shared;
  }

  /** An object that stays open for as long as a handle or a call has retained it. */
  final class Shared {
    private final Key key;
    private final ClassicObject<byte[]> object;
    private final ClassicCombiner<byte[]> combiner;
    private final AtomicInteger users = new AtomicInteger(1);

    private Shared(Key key) {
      // The turn queue does all the backing off, so this memory's limit on a wait never applies.
      Supplier<CallExecutor> steps = () -> BlockingDeadline.current().remaining();
      String prefix = ObjectNames.classicPrefix(key.name);
      var memory = new ReplicatedMemory(steps, Long.MAX_VALUE, loop, registers, prefix);
      ClassicTurnQueue turns = new ClassicTurnQueue(memory, loop, memory.backoff());
      this.key = key;
      this.object = ClassicObject.open(turns, INITIAL, Codec.of(key.type, b -> b, b -> b));
      this.combiner = new ClassicCombiner<>(loop, key.name, object, turns);
    }

    ClassicCombiner<byte[]> combiner() {
      return combiner;
    }

    /** Returns false if the last user has gone. */
    boolean retain() {
      return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    /** Releases the object. The last user closes it, which gives up the construction's pins. */
    void release(BlockingDeadline deadline) {
      if (users.decrementAndGet() == 0) {
        open.remove(key, this);
        new BlockingDeadline(deadline.executor().uninterruptibly(), deadline.nanoTime())
            .within(object::close);
      }
    }
  }
}
