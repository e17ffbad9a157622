package io.quorate.server.internal.storage;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** The text of the file that says whose data a directory holds, and in which format. */
final class IdentityFile {
  static final int FORMAT = 1;
  private static final Pattern FORMAT_LINE = Pattern.compile("format=([0-9]{1,9})\\R");
  private static final String CHECKSUM = "checksum=";
  private static final String STANDING_PREFIX = "STANDING_";

  private IdentityFile() {}

  static String format(NodeInfo node) {
    Configuration configuration = node.getConfiguration();
    String standing = node.getStanding().name().substring(STANDING_PREFIX.length());
    StringJoiner text = new StringJoiner("\n", "", "\n");
    text.add("format=" + FORMAT);
    text.add("node=" + node.getId());
    text.add("incarnation=" + hex(node.getIncarnation()));
    text.add("standing=" + standing.toLowerCase(Locale.ROOT));
    text.add("cluster=" + hex(configuration.getCluster()));
    text.add("epoch=" + configuration.getEpoch());
    text.add("copied=" + node.getCopied());
    configuration.getMembersList().forEach(member -> text.add("member=" + line(member)));
    configuration.getNextList().forEach(member -> text.add("next=" + line(member)));
    return withChecksum(text.toString());
  }

  static NodeInfo parse(Path file, String text) {
    // The format is checked first, because a newer one may have another kind of checksum.
    Matcher format = FORMAT_LINE.matcher(text);
    if (format.lookingAt() && Integer.parseInt(format.group(1)) > FORMAT) {
      throw StorageException.permanent(
          "the data directory %s has the newer format %s, and this release reads up to format %d"
              .formatted(file.getParent(), format.group(1), FORMAT));
    }
    int end = text.lastIndexOf(CHECKSUM);
    if (end < 0 || !text.equals(withChecksum(text.substring(0, end)))) {
      throw StorageException.permanent(file + " is damaged: its checksum does not match");
    }
    NodeInfo.Builder node = NodeInfo.newBuilder();
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      try {
        String[] field = split(lines.get(i), "=", 2);
        set(node, field[0], field[1]);
      } catch (IllegalArgumentException e) {
        throw StorageException.permanent(file + " is damaged: line " + (i + 1) + " is malformed");
      }
    }
    return node.build();
  }

  private static void set(NodeInfo.Builder node, String key, String value) {
    Configuration.Builder configuration = node.getConfigurationBuilder();
    switch (key) {
      case "node" -> node.setId(value);
      case "incarnation" -> node.setIncarnation(HexFormat.fromHexDigitsToLong(value));
      case "standing" ->
          node.setStanding(
              NodeInfo.Standing.valueOf(STANDING_PREFIX + value.toUpperCase(Locale.ROOT)));
      case "cluster" -> configuration.setCluster(HexFormat.fromHexDigitsToLong(value));
      case "epoch" -> configuration.setEpoch(Long.parseLong(value));
      case "copied" -> node.setCopied(Long.parseLong(value));
      case "member" -> configuration.addMembers(member(value));
      case "next" -> configuration.addNext(member(value));
      default -> {}
    }
  }

  private static String line(Member member) {
    return member.getId() + " " + member.getAddress() + " " + hex(member.getIncarnation());
  }

  private static Member member(String line) {
    String[] parts = split(line, " ", 3);
    return Member.newBuilder()
        .setId(parts[0])
        .setAddress(parts[1])
        .setIncarnation(HexFormat.fromHexDigitsToLong(parts[2]))
        .build();
  }

  private static String[] split(String text, String separator, int count) {
    String[] parts = text.split(separator, count);
    checkArgument(parts.length == count);
    return parts;
  }

  private static String withChecksum(String body) {
    CRC32C checksum = new CRC32C();
    checksum.update(body.getBytes(UTF_8));
    return body + CHECKSUM + HexFormat.of().toHexDigits((int) checksum.getValue()) + "\n";
  }

  private static String hex(long value) {
    return HexFormat.of().toHexDigits(value);
  }
}
