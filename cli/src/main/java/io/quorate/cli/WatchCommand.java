package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the changes of a key or a prefix until its output is closed. */
@Command(
    name = "watch",
    description = {
      "Print the keys that begin with a prefix, then 'current', and then their changes.",
      "A state that is overwritten at once may be skipped. Ends when its output is closed."
    },
    footer = {
      "%nExamples:",
      "  quorate watch config/",
      "  quorate watch --exact --json config/colour    # with exact values, and versions"
    })
final class WatchCommand extends ClientCommand {
  @Parameters(arity = "0..1", paramLabel = "PREFIX")
  String prefix = "";

  @Option(names = "--exact", description = "Watch just the key of this name.")
  boolean exact;

  @Mixin TypeFlag typeFlag;

  private final CompletableFuture<Integer> ended = new CompletableFuture<>();

  @Override
  public Integer call() {
    try (QuorateClient quorate = client()) {
      KeyValue keyValue = typeFlag.store(quorate);
      // A watch waits out any outage, but wrong endpoints should fail as in other commands.
      if (exact) {
        keyValue.get(prefix);
        keyValue.watch(prefix, new Printer());
      } else {
        keyValue.list(prefix, "", 1);
        keyValue.watchPrefix(prefix, new Printer());
      }
      return ended.join();
    }
  }

  private final class Printer implements KeyValue.Listener {
    @Override
    public void onChange(String key, Optional<Versioned> value) {
      if (value.isEmpty()) {
        print(event("deleted").with("key", key), "deleted\t" + Terminal.field(key));
      } else {
        String text = json ? "" : Terminal.field(new String(value.get().value(), UTF_8));
        print(
            event("put").with("key", key).with(value.get()),
            "put\t" + Terminal.field(key) + "\t" + text);
      }
    }

    @Override
    public void onCurrent() {
      print(event("current"), "current");
    }

    @Override
    public void onCutOff(String why) {
      print(event("cut_off").with("reason", why), "cut_off\t" + Terminal.field(why));
    }

    @Override
    public void onFailure(RuntimeException failure) {
      ended.completeExceptionally(failure);
    }

    private void print(JsonLine object, String plain) {
      printResult(object, plain);
      if (terminal().out().checkError()) {
        ended.complete(ExitStatus.DONE);
      }
    }

    private static JsonLine event(String name) {
      return new JsonLine().with("event", name);
    }
  }
}
