package io.quorate.cassandra.internal;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.connection.FrameTooLongException;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.servererrors.QueryValidationException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Step;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The cells in Cassandra. {@link CellColumn} gives the first promise of {@link StatementStore},
 * quorums the second, and blocking read repair, which {@link SchemaSetup} demands, the third. A
 * replica shows a write only after its commit log has it, so nothing that was read is lost in a
 * crash.
 *
 * <p>The session is the user's, and its policies may do anything. So each statement sets its own
 * level and timeout, and an answer counts only if it came from a quorum of the right kind.
 */
final class CqlStatementStore implements StatementStore {
  /**
   * The session's profile may have no timeout at all, and a statement counts against the {@link
   * StatementLimiter} until it ends.
   */
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private final CqlSession session;
  private final QuorumLevel quorums;
  private final PreparedStatement read;
  private final PreparedStatement write;

  CqlStatementStore(CqlSession session, CellTable table, QuorumLevel quorums) {
    this.session = session;
    this.quorums = quorums;
    this.read = prepare(table.readCql());
    this.write = prepare(table.writeCql());
  }

  @Override
  public void perform(String name, Step step, Consumer<Outcome<Cell>> then) {
    CompletableFuture<AsyncResultSet> answer;
    try {
      answer = session.executeAsync(statementFor(name, step)).toCompletableFuture();
    } catch (RuntimeException e) {
      answer = CompletableFuture.failedFuture(e);
    }
    var unused =
        answer
            .thenApply(result -> outcomeOf(step, result))
            .exceptionally(CqlStatementStore::failureOf)
            .thenAccept(then);
  }

  /** Bound statements inherit all of this. */
  private PreparedStatement prepare(String cql) {
    return session.prepare(
        SimpleStatement.newInstance(cql)
            .setConsistencyLevel(quorums.level())
            .setTimeout(TIMEOUT)
            // The statements are idempotent, but the driver must not retry them. We resend them
            // ourselves, within our bound on statements.
            .setIdempotent(false));
  }

  private BoundStatement statementFor(String name, Step step) {
    String kind = CellTable.kindOf(step.kind());
    return step instanceof Step.Write put
        ? write.bind(CellColumn.timestampOf(put.cell()), CellColumn.valueOf(put.cell()), name, kind)
        : read.bind(name, kind);
  }

  private Outcome<Cell> outcomeOf(Step step, AsyncResultSet result) {
    String doubt = whyNotCounted(result.getExecutionInfo());
    if (doubt != null) {
      return new Outcome.Unknown<>(doubt);
    }
    if (step instanceof Step.Write put) {
      return new Outcome.Success<>(put.cell());
    }
    Row row = result.one();
    if (row == null) {
      return new Outcome.Success<>(Cell.EMPTY);
    }
    ByteBuffer value = row.getBytesUnsafe(0);
    Cell cell = value == null ? null : CellColumn.cellOf(row.getLong(1), value);
    return cell == null
        ? new Outcome.Unknown<>("its row was written by something other than Quorate")
        : new Outcome.Success<>(cell);
  }

  /** Why a success does not count, or null if it does. */
  private @Nullable String whyNotCounted(ExecutionInfo info) {
    if (info.getResponseSizeInBytes() < 0) { // An ignored error looks like an empty result.
      return "no quorum answered, and the session's retry policy ignored that";
    }
    if (!(info.getRequest() instanceof Statement<?> sent)
        || !quorums.level().equals(sent.getConsistencyLevel())) {
      return "no quorum answered, and the session's retry policy lowered the consistency level";
    }
    return quorums.includes(info.getCoordinator())
        ? null
        : "the session sent the statement to another data centre";
  }

  private static Outcome<Cell> failureOf(Throwable thrown) {
    Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
    if (cause instanceof AllNodesFailedException all) {
      cause = all.getAllErrors().values().stream().flatMap(List::stream).findFirst().orElse(all);
    }
    String why = describe(requireNonNull(cause));
    if (cause instanceof UnauthorizedException) {
      return new Outcome.Denied<>(why);
    }
    // The coordinator finds these before it asks any replica: a guardrail, a value that is too
    // large, a table that was dropped. The driver itself refuses a frame that is too long.
    boolean permanent =
        cause instanceof QueryValidationException || cause instanceof FrameTooLongException;
    return permanent ? new Outcome.NotApplied<>(why) : new Outcome.Unknown<>(why);
  }

  static String describe(Throwable failure) {
    return Strings.escape(Objects.toString(failure.getMessage(), failure.toString()));
  }
}
