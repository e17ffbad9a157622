package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.CellKind;
import java.util.regex.Pattern;

/**
 * The table of cells, and the CQL for it. Each cell is a partition of its own, so that reading a
 * race neither carries nor repairs a proposal.
 */
public record CellTable(String keyspace, String name) {
  /** All that Cassandra allows, and nothing that could end a quoted name. */
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_]{1,48}");

  public CellTable {
    check("keyspace", keyspace);
    check("table", name);
  }

  /** The comment is part of the schema, so no client sees the table without it. */
  public String createCql(QuorumLevel quorums) {
    return """
        CREATE TABLE IF NOT EXISTS %s (
          name text, kind text, cell blob, PRIMARY KEY ((name, kind))
        ) WITH comment = '%s'
          AND read_repair = 'BLOCKING'
          AND compaction = {'class': 'LeveledCompactionStrategy'};"""
        .formatted(this, quorums.comment().replace("'", "''"));
  }

  String readCql() {
    return "SELECT cell, WRITETIME(cell) FROM " + this + " WHERE name = ? AND kind = ?";
  }

  /** The statement's timestamp and time to live override the driver's and the table's. */
  String writeCql() {
    return "UPDATE "
        + this
        + " USING TIMESTAMP ? AND TTL 0 SET cell = ? WHERE name = ? AND kind = ?";
  }

  static String kindOf(CellKind kind) {
    return switch (kind) {
      case RACE -> "r";
      case PROPOSAL -> "p";
      case REGISTER -> "a";
      case MEMORY -> "m";
    };
  }

  @Override
  public String toString() {
    return '"' + keyspace + "\".\"" + name + '"';
  }

  private static void check(String what, String name) {
    if (!NAME.matcher(requireNonNull(name, what)).matches()) {
      throw new IllegalArgumentException(
          "the name of a %s is 1 to 48 ASCII letters, digits and underscores, not %s"
              .formatted(what, Strings.quote(name)));
    }
  }
}
