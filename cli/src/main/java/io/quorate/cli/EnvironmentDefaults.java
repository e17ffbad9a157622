package io.quorate.cli;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Takes a flag that is not given from its variable: {@code --data} from {@code QUORATE_DATA}. */
record EnvironmentDefaults(Map<String, String> environment)
    implements CommandLine.IDefaultValueProvider {
  private static final Set<String> CLIENT_FLAGS =
      Set.of(
          "--endpoints",
          "--timeout",
          "--tls",
          "--tls-ca",
          "--tls-cert",
          "--tls-key",
          "--token-file",
          "--insecure");

  @Override
  public @Nullable String defaultValue(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
      return null;
    }
    String flag = option.longestName();
    if (!option.command().name().equals("node") && !CLIENT_FLAGS.contains(flag)) {
      return null;
    }
    String name = "QUORATE_" + flag.substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
    String value = environment.get(name);
    // picocli takes this one text for no value, which would silently drop the setting.
    if (CommandLine.Option.NULL_VALUE.equals(value)) {
      throw new CommandLine.ParameterException(
          option.command().commandLine(), name + " cannot be " + value + ": give it as " + flag);
    }
    // picocli expands $$ and ${...} in a default. Its own help needs that, so ours are escaped.
    return value == null || value.isEmpty() ? null : value.replace("$", "$$");
  }
}
