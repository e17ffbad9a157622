package io.quorate.primitives.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class SingleWriterRegistersTest {
  private record Write(long owner, int value) {}

  @Test
  void writesAndSnapshotsAreLinearizableWhoeverCrashes() {
    Explorer.of(
            3,
            self -> {
              SingleWriterRegisters<Integer> mine =
                  new SingleWriterRegisters<>(self, RegisterCodecs.INT);
              for (int value = 2; value > 0; value--) {
                Write write = new Write(mine.identity(), value);
                self.call("snapshot", mine::snapshot);
                self.call(write, () -> mine.write(write.value()).get(write.owner()));
              }
              return true;
            })
        .crashes(Crashes.anywhere(1))
        .atEnd(
            run ->
                assertThat(
                        run.linearizable(
                            Map.<Long, Integer>of(),
                            SingleWriterRegistersTest::after,
                            (all, call) -> call instanceof Write write ? write.value() : all))
                    .isTrue())
        .seeded(1, 100);
  }

  private static Map<Long, Integer> after(Map<Long, Integer> all, Object call) {
    Map<Long, Integer> next = new HashMap<>(all);
    if (call instanceof Write write) {
      next.put(write.owner(), write.value());
    }
    return next;
  }

  @Test
  void oldValuesAreNotKept() {
    Set<String> stored = new TreeSet<>();
    Memory memory =
        new ForwardingMemory(Memory.local()) {
          @Override
          protected <T> void write(String name, Register<T> register, T value) {
            stored.add(value.toString());
            register.write(value);
          }
        };
    SingleWriterRegisters<String> writer =
        new SingleWriterRegisters<>(memory, RegisterCodecs.STRING);
    SingleWriterRegisters<String> reader =
        new SingleWriterRegisters<>(memory, RegisterCodecs.STRING);
    writer.write("earlier");
    stored.clear();

    writer.write("later");

    assertThat(reader.read(writer.identity())).contains("later");
    assertThat(writer.read(reader.identity())).isEmpty();
    assertThat(stored).isNotEmpty().noneMatch(value -> value.contains("earlier"));
  }
}
