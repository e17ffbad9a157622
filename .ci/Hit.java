import io.quorate.client.Quorate;
import java.time.Duration;

/** A user's program, which check-docker runs on the host and in a container. */
class Hit {
  public static void main(String[] args) {
    try (Quorate quorate = Quorate.connect(args[0])) {
      System.out.println(quorate.withTimeout(Duration.ofSeconds(40)).counter("hits").add(1));
    }
  }
}
