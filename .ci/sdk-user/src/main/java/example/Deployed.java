package example;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.construction.Transition;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** An application that uses much of the SDK. It is given the endpoints, and perhaps a CA file. */
public class Deployed implements Consumer<List<String>> {
  @Override
  public void accept(List<String> args) {
    Quorate.Builder builder = Quorate.builder(args.get(0)).timeout(Duration.ofSeconds(30));
    if (args.size() > 1) {
      builder.tls(Path.of(args.get(1)));
    }
    try (Quorate quorate = builder.connect();
        var classic = quorate.classicObject("deployed/classic", 0L, Codecs.longs())) {
      quorate.keyValue().watchPrefix("deployed/", (key, value) -> {});
      quorate.keyValue().putAsync("deployed/key", new byte[100_000]).join();
      quorate.keyValue().list("deployed/").count();
      quorate.object("deployed/object", 0L, Codecs.longs()).invoke(n -> Transition.to(n + 1, n));
      classic.invoke(n -> Transition.to(n + 1, n));
      quorate.lock("deployed/lock").acquire();
      quorate.queue("deployed/queue", Codecs.strings()).takeAsync();
    }
  }
}
