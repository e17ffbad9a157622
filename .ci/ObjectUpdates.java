import com.google.protobuf.Int64Value;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.time.Duration;
import java.time.Instant;

/**
 * Adds to a JSON object and a protobuf object for as long as object_updates_test.py does, and then
 * checks that no update of either client was lost.
 */
public final class ObjectUpdates {
  public record Account(long cents) {}

  public static void main(String[] args) throws InterruptedException {
    try (Quorate quorate = Quorate.connect(args[0]).withTimeout(Duration.ofSeconds(30))) {
      SharedObject<Account> json =
          quorate.object("updates/json", new Account(0), Codecs.json(Account.class));
      Int64Value zero = Int64Value.of(0);
      SharedObject<Int64Value> protobuf =
          quorate.object("updates/protobuf", zero, Codecs.protobuf(zero));
      Instant deadline = Instant.now().plusSeconds(120);
      long ours = 0;
      long theirs;
      while ((theirs = quorate.counter("updates/by-python").get()) == 0) {
        if (Instant.now().isAfter(deadline)) {
          throw new AssertionError("the Python client did not finish");
        }
        json.invoke(account -> Transition.to(new Account(account.cents() + 1), true));
        protobuf.invoke(total -> Transition.to(Int64Value.of(total.getValue() + 1), true));
        ours++;
        // Without a pause, the slower client would lose nearly every comparison.
        Thread.sleep(10);
      }
      long cents = json.read().cents();
      long total = protobuf.read().getValue();
      if (cents != ours + theirs || total != ours + theirs) {
        throw new AssertionError(
            "%d + %d updates gave %d in JSON and %d in protobuf"
                .formatted(ours, theirs, cents, total));
      }
      System.out.printf("ok: %d updates from Java and %d from Python%n", ours, theirs);
    }
  }
}
