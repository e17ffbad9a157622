package io.quorate.cli;

import io.quorate.client.Catalog;
import io.quorate.client.Inspection;
import io.quorate.client.KeyValue;
import io.quorate.client.ObjectInfo;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Removes some names, or all under a prefix. */
@Command(
    name = "delete",
    description = {
      "Remove keys, or objects of any type. Also 'del' and 'rm'.",
      "Exits with 1 if one of the given names was not removed."
    },
    footer = {
      "%nExamples:",
      "  quorate delete config/colour config/size",
      "  quorate delete --if-version 1797800000000000 config/colour",
      "  quorate delete --all locks/nightly    # breaks the lock",
      "  quorate delete --all --prefix test/"
    })
final class DeleteCommand extends ClientCommand {
  private static final Set<ObjectInfo.Kind> LEASED =
      Set.of(
          ObjectInfo.Kind.LOCK,
          ObjectInfo.Kind.SEMAPHORE,
          ObjectInfo.Kind.ELECTION,
          ObjectInfo.Kind.SESSION);

  @Parameters(arity = "0..*", paramLabel = "NAME")
  List<String> names = new ArrayList<>();

  @Option(
      names = "--prefix",
      paramLabel = "PREFIX",
      description = "Remove all that begins with this, and print how many.")
  @Nullable String prefix;

  @Option(names = "--allow-empty-prefix", description = "Let an empty prefix mean every name.")
  boolean allowEmptyPrefix;

  @Option(names = "--all", description = "Remove other types than keys too, and break locks.")
  boolean all;

  @Option(names = "--if-version", paramLabel = "VERSION", description = "Only at this version.")
  @Nullable Long version;

  @Mixin TypeFlag typeFlag;
  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    checkUsage();
    try (QuorateClient quorate = client()) {
      if (prefix != null) {
        return deletePrefix(quorate, prefix);
      }
      int status = ExitStatus.DONE;
      for (String name : names) {
        boolean deleted = all ? deleteAnyType(quorate, name) : deleteOneType(quorate, name);
        status = Math.max(status, report(name, deleted));
      }
      return status;
    }
  }

  private void checkUsage() {
    checkUsage(names.isEmpty() == (prefix != null), "give either names or --prefix");
    checkUsage(!all || typeFlag.type == null, "give either --all or --type");
    checkUsage(version == null || names.size() == 1, "--if-version needs exactly one name");
    checkUsage(
        (version == null && fencingTokenFlag.token == null) || (!all && prefix == null),
        "--if-version and --fencing-token go with neither --all nor --prefix; for an object, give its --type");
    checkUsage(
        prefix == null || !prefix.isEmpty() || allowEmptyPrefix,
        "the prefix is empty, which means every name: if you want that, add --allow-empty-prefix");
    names.forEach(ObjectNames::checkName);
  }

  private void checkUsage(boolean condition, String message) {
    if (!condition) {
      throw new CommandLine.ParameterException(spec.commandLine(), message);
    }
  }

  private int deletePrefix(QuorateClient quorate, String start) {
    Catalog catalog = quorate.catalog().of(all ? TypeFilter.ANY : typeFlag.filter());
    long count = catalog.deletePrefix(start, new CountPrinter(terminal(), "deleted"));
    printResult(new JsonLine().with("prefix", start).with("deleted", count), count);
    if (all && count > 0) {
      catalog.list(start).forEach(this::explainIfLeased);
    }
    return ExitStatus.DONE;
  }

  private boolean deleteOneType(QuorateClient quorate, String name) {
    KeyValue store = fencingTokenFlag.applyTo(typeFlag.store(quorate));
    try {
      return version == null ? store.delete(name) : store.compareAndDelete(name, version);
    } catch (WrongTypeException e) {
      throw new WrongTypeException(e.getMessage() + "\nTo delete it whatever its type, use --all.");
    }
  }

  private boolean deleteAnyType(QuorateClient quorate, String name) {
    Optional<Inspection> before = quorate.catalog().inspect(name);
    boolean deleted = quorate.catalog().delete(name);
    if (deleted) {
      before.map(Inspection::info).ifPresent(this::explainIfLeased);
    }
    return deleted;
  }

  /** Without this, a name that is still listed would look like a deletion that failed. */
  private void explainIfLeased(ObjectInfo info) {
    if (LEASED.contains(info.kind())) {
      terminal()
          .printError(
              "broke the "
                  + info.type()
                  + " "
                  + Strings.quote(info.name())
                  + ": it passes on when its holder lets go, and at the latest within its lease");
    }
  }

  private int report(String name, boolean deleted) {
    JsonLine object = new JsonLine().with("key", name).with("deleted", deleted);
    if (!deleted) {
      String state = version == null ? "absent" : "not at version " + version;
      return printNegative(object, Strings.quote(name) + " is " + state);
    }
    return json ? printResult(object, "") : ExitStatus.DONE;
  }
}
