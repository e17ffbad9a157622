package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Longs;
import io.quorate.client.ObjectInfo;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.catalog.Inspector;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.Optional;
import picocli.CommandLine.Command;

/** Prints a key's value, an object's state or a counter's total. */
@Command(
    name = "get",
    description =
        "Print a key's exact value, an object's state or a counter's total. Exits with 1 if it is absent.",
    footer = {
      "%nExamples:",
      "  quorate get logo > logo.png",
      "  quorate get --json config/colour    # with its version and expiry"
    })
final class GetCommand extends KeyCommand {
  @Override
  public Integer call() {
    try (QuorateClient quorate = client()) {
      Optional<ObjectState> found =
          new TypedStore(quorate.access(), TypeFilter.ANY).get(key).sync();
      JsonLine object = keyJson().with("found", found.isPresent());
      return found.isEmpty() ? printKeyIs("absent", object) : print(found.get(), object);
    }
  }

  private int print(ObjectState state, JsonLine object) {
    ObjectInfo info = Inspector.infoOf(key, state, state.bytes().length);
    Versioned value = new Versioned(state.bytes(), info.version(), info.expiresAt());
    return switch (info.kind()) {
      case KEY -> json ? printResult(object.with(value), "") : printBytes(state.bytes());
      case OBJECT ->
          json ? printResult(object.withType(info).with(value), "") : printState(state.bytes());
      case COUNTER -> {
        long total = Longs.fromByteArray(state.bytes());
        yield printResult(
            object.withType(info).with("value", total).with("version", info.version()), total);
      }
      default ->
          throw new IllegalArgumentException(
              Strings.quote(key)
                  + " has type "
                  + state.type()
                  + ", which has no value to print: use 'quorate inspect'");
    };
  }

  private int printState(byte[] state) {
    if (!terminal().interactive()) {
      return printBytes(state);
    }
    new String(state, UTF_8).lines().map(Strings::escape).forEach(terminal().out()::println);
    return ExitStatus.DONE;
  }

  private int printBytes(byte[] value) {
    terminal().out().writeBytes(value);
    terminal().out().print(terminal().interactive() ? "\n" : "");
    return ExitStatus.DONE;
  }
}
