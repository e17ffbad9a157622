package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.Quorate;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;

/** Needs nothing but the SDK. Its arguments are the endpoints and, for TLS, an authority. */
public final class Plain {
  public static void main(String[] args) {
    try (Quorate quorate = builder(args).connect()) {
      putAndGet(quorate);
    }
  }

  static Quorate.Builder builder(String[] args) {
    Quorate.Builder builder = Quorate.builder(args[0]).timeout(Duration.ofSeconds(60));
    return args.length > 1 ? builder.tls(Path.of(args[1])) : builder;
  }

  static void putAndGet(Quorate quorate) {
    String key = UUID.randomUUID().toString();
    quorate.keyValue().put(key, "blue".getBytes(UTF_8));
    byte[] value = quorate.keyValue().get(key).orElseThrow().value();
    System.out.println("value " + new String(value, UTF_8));
  }
}
