package io.quorate.client.internal.classic;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.register.ReplicatedMemory;
import io.quorate.construction.internal.classic.ClassicObject;
import io.quorate.primitives.Codec;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The classic objects that one client has open. Its handles on one object share a participant,
 * because each further one would make every lap longer, and be one more rival in it.
 */
public final class ClassicObjectCache {
  /** Stands for the state before the first update, which is never stored. Compared by identity. */
  static final byte[] INITIAL = new byte[0];

  private record Key(String name, String type) {}

  /** Weak, so that handles which are dropped without being closed do not fill it. */
  private final Map<Key, Shared> open =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().<Key, Shared>build().asMap();

  /** Returns the object, retained for one more handle. Any thread may call this. */
  Shared open(ClientContext context, String name, String type) {
    return open.compute(
        new Key(name, type),
        (key, known) -> known != null && known.retain() ? known : new Shared(context, key));
  }

  /** An object that stays open for as long as a handle or a call has retained it. */
  final class Shared {
    private final Key key;
    private final ClassicObject<byte[]> object;
    private final ClassicCombiner<byte[]> combiner;
    private final AtomicInteger users = new AtomicInteger(1);

    private Shared(ClientContext context, Key key) {
      // The line backs off in its place, so this memory's limit on a wait does not come into play.
      ReplicatedMemory memory =
          new ReplicatedMemory(
              () -> BlockingDeadline.current().remaining(),
              Long.MAX_VALUE,
              context,
              key.name + "\0c");
      ClassicTurnQueue turns = new ClassicTurnQueue(memory, context.loop(), memory.backoff());
      this.key = key;
      this.object = ClassicObject.open(turns.memory(), INITIAL, Codec.of(key.type, b -> b, b -> b));
      this.combiner = new ClassicCombiner<>(context.loop(), key.name, object, turns);
    }

    ClassicCombiner<byte[]> combiner() {
      return combiner;
    }

    /** Returns false if the last user has gone. */
    boolean retain() {
      return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    /** The last user gives up the pins. */
    void release(BlockingDeadline deadline) {
      if (users.decrementAndGet() == 0) {
        open.remove(key, this);
        new BlockingDeadline(deadline.caller().uninterruptibly(), deadline.nanoTime())
            .within(object::close);
      }
    }
  }
}
