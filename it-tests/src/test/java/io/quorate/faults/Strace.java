package io.quorate.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A node's writes and syncs, as strace recorded them. A system call is in the trace before the
 * thread that made it goes on, so whatever led to a reply can be read here by the time the reply
 * arrives.
 */
record Strace(Path file) {
  private static final Pattern LINE = Pattern.compile("(\\d+) +(.*)");
  private static final Pattern CALL = Pattern.compile("(\\w+)\\(\\d+<(/[^>]*)>.*");
  private static final Pattern SUCCESS = Pattern.compile(".*\\) += 0( \\(DELAYED\\))?");

  static void require() {
    Prerequisites.require(
        Prerequisites.runs("strace", "-f", "--seccomp-bpf", "-e", "trace=fdatasync", "true"),
        "the proof of syncing needs strace, and leave to trace a child process");
  }

  /** Runs a command, and tampers with each {@code fdatasync} as strace's {@code inject} says. */
  List<String> around(List<String> command, String injection) {
    String options =
        "strace -f --seccomp-bpf -qq -y -s 400 -e signal=none -e trace=write,pwrite64,fdatasync,fsync";
    List<String> own = List.of("-e", "inject=fdatasync:" + injection, "-o", file.toString());
    return NodeProcesses.concat(NodeProcesses.concat(List.of(options.split(" ")), own), command);
  }

  /** Whether a sync has succeeded that began after the text was written to its file. */
  boolean hasSynced(String text) throws IOException {
    Set<String> holders = new HashSet<>();
    Map<String, Boolean> coversText = new HashMap<>();
    for (String line : Files.readAllLines(file, ISO_8859_1)) {
      Matcher parts = LINE.matcher(line);
      if (!parts.matches()) {
        continue;
      }
      String thread = parts.group(1);
      Matcher call = CALL.matcher(parts.group(2));
      if (call.matches()) {
        boolean sync = call.group(1).endsWith("sync");
        coversText.put(thread, sync && holders.contains(call.group(2)));
        if (!sync && line.contains(text)) {
          holders.add(call.group(2));
        }
      } else if (!line.contains("resumed>")) {
        coversText.remove(thread);
      }
      if (coversText.getOrDefault(thread, false) && SUCCESS.matcher(line).matches()) {
        return true;
      }
    }
    return false;
  }
}
