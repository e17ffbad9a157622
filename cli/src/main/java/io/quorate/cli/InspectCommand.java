package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.Inspection;
import io.quorate.client.ObjectInfo;
import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Strings;
import java.util.Optional;
import picocli.CommandLine.Command;

/** Describes an object of any type. */
@Command(
    name = "inspect",
    description =
        "Describe a key, an object, a lock, a queue or any other name. Exits with 1 if it is absent.",
    footer = {
      "%nExamples:",
      "  quorate inspect locks/nightly    # who holds it, and who waits",
      "  quorate inspect --json jobs"
    })
final class InspectCommand extends KeyCommand {
  @Override
  public Integer call() {
    try (Quorate quorate = client()) {
      Optional<Inspection> found = quorate.catalog().inspect(key);
      JsonLine object = keyJson().with("found", found.isPresent());
      if (found.isEmpty()) {
        return printKeyIs("absent", object);
      }
      if (json) {
        terminal().out().println(jsonOf(found.get(), object).printable());
      } else {
        print(found.get());
      }
      return ExitStatus.DONE;
    }
  }

  private static JsonLine jsonOf(Inspection inspection, JsonLine object) {
    object.with(inspection.info());
    inspection.leader().ifPresent(leader -> object.with("leader", leader.value()));
    inspection
        .lock()
        .ifPresent(
            lock ->
                object
                    .with("permits", lock.permits())
                    .with("holders", lock.holders().stream().map(InspectCommand::jsonOf).toList())
                    .with("waiters", lock.waiters().stream().map(InspectCommand::jsonOf).toList()));
    inspection
        .queue()
        .ifPresent(
            queue -> {
              object
                  .with("length", queue.length())
                  .with("claims", queue.claims().stream().map(InspectCommand::jsonOf).toList());
              queue.oldest().ifPresent(item -> object.withBytes("oldest", item));
            });
    return object;
  }

  private static JsonLine jsonOf(Inspection.LockEntry entry) {
    return new JsonLine()
        .with("label", entry.label())
        .with("token", entry.token())
        .with("lease_ms", entry.lease().toMillis())
        .with("broken", entry.broken());
  }

  private static JsonLine jsonOf(Inspection.QueueClaim claim) {
    return new JsonLine()
        .with("token", claim.token())
        .with("deliveries", claim.deliveries())
        .with("lease_ms", claim.lease().toMillis());
  }

  private void print(Inspection inspection) {
    ObjectInfo info = inspection.info();
    printRow("name", info.name());
    printRow("kind", JsonLine.kindOf(info));
    printRow("type", info.type());
    printRow("version", info.version());
    printRow("size", info.size() + " bytes");
    info.expiresAt().ifPresent(time -> printRow("expires", time));
    info.lease().ifPresent(lease -> printRow("bound to", lease));
    inspection.leader().ifPresent(leader -> printRow("leader", leader.value()));
    inspection.lock().ifPresent(this::printLock);
    inspection.queue().ifPresent(this::printQueue);
  }

  private void printLock(Inspection.LockStatus lock) {
    printRow("permits", lock.permits());
    for (Inspection.LockEntry holder : lock.holders()) {
      printRow(
          "holder",
          holder.label()
              + " (token "
              + holder.token()
              + ", lease "
              + holder.lease().toMillis()
              + " ms"
              + (holder.broken() ? ", broken)" : ")"));
    }
    lock.waiters().forEach(waiter -> printRow("waiter", waiter.label()));
  }

  private void printQueue(Inspection.QueueStatus queue) {
    printRow("length", queue.length());
    for (Inspection.QueueClaim claim : queue.claims()) {
      printRow(
          "claim",
          "token "
              + claim.token()
              + ", delivery "
              + claim.deliveries()
              + ", lease "
              + claim.lease().toMillis()
              + " ms");
    }
    queue.oldest().ifPresent(item -> printRow("oldest", Strings.quote(new String(item, UTF_8))));
  }

  private void printRow(String heading, Object value) {
    terminal().out().printf("%-9s %s%n", heading, Strings.escape(value.toString()));
  }
}
