package io.quorate.server.internal.gateway;

import com.google.protobuf.Message;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.transaction.BufferedTransaction;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.counter.CounterType;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.proto.v1.LeaseRef;
import io.quorate.proto.v1.ObjectPutRequest;
import io.quorate.proto.v1.TxnRequest;
import io.quorate.proto.v1.TxnResponse;
import io.quorate.server.internal.security.Permission;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Runs a {@code Txn} request as a transaction, for the gateway and for the command. Each operation
 * is served by the handler of the call with its name, on the transaction's buffer.
 */
public final class TxnHandler {
  private static final int MAX_RESPONSE_BYTES = WireCodec.MAX_MESSAGE_BYTES - (64 << 10);

  /** A name that a request uses, and how. */
  private record Use(Right right, Kind kind) {
    enum Kind {
      READ,
      BLIND_WRITE,
      PREFIX
    }
  }

  private TxnHandler() {}

  public static CompletableFuture<TxnResponse> run(QuorateClient client, TxnRequest request) {
    List<Use> uses = usesOf(request);
    return client
        .transactions()
        .runPrefetched(
            namesOf(uses, Use.Kind.READ),
            namesOf(uses, Use.Kind.PREFIX),
            transaction -> apply(transaction.access(), request))
        .thenApply(
            committed -> {
              TxnResponse.Builder response = committed.result().setVersion(committed.version());
              replaceProvisionalVersions(response, committed.version());
              return response.build();
            });
  }

  static List<Right> rightsOf(TxnRequest request) {
    return usesOf(request).stream().map(Use::right).toList();
  }

  private static TxnResponse.Builder apply(ObjectAccess transaction, TxnRequest request) {
    boolean holds = request.getCompareList().stream().allMatch(each -> holds(transaction, each));
    TxnResponse.Builder response = TxnResponse.newBuilder().setSucceeded(holds);
    long bytes = 0;
    for (TxnRequest.Operation operation :
        holds ? request.getSuccessList() : request.getFailureList()) {
      CompletableFuture<TxnResponse.Result.Builder> call = apply(transaction, operation);
      transaction.awaitAll(List.of(call));
      TxnResponse.Result result = call.join().build();
      bytes += Long.BYTES + result.getSerializedSize();
      Limits.checkSize("transaction's response", bytes, MAX_RESPONSE_BYTES);
      response.addResults(result);
    }
    return response;
  }

  private static CompletableFuture<TxnResponse.Result.Builder> apply(
      ObjectAccess in, TxnRequest.Operation operation) {
    TxnResponse.Result.Builder result = TxnResponse.Result.newBuilder();
    return switch (operation.getRequestCase()) {
      case GET -> KeyValueHandlers.get(in, operation.getGet()).thenApply(result::setGet);
      case PUT -> KeyValueHandlers.put(in, operation.getPut()).thenApply(result::setPut);
      case DELETE ->
          KeyValueHandlers.delete(in, operation.getDelete()).thenApply(result::setDelete);
      case LIST -> KeyValueHandlers.list(in, operation.getList()).thenApply(result::setList);
      case OBJECT_GET ->
          ObjectHandlers.get(in, operation.getObjectGet()).thenApply(result::setObjectGet);
      case OBJECT_PUT ->
          ObjectHandlers.put(in, operation.getObjectPut()).thenApply(result::setObjectPut);
      case OBJECT_DELETE ->
          ObjectHandlers.delete(in, operation.getObjectDelete()).thenApply(result::setObjectDelete);
      case OBJECT_LIST ->
          ObjectHandlers.list(in, operation.getObjectList()).thenApply(result::setObjectList);
      case COUNTER_GET ->
          CounterHandlers.counterGet(in, operation.getCounterGet())
              .thenApply(result::setCounterGet);
      case COUNTER_ADD ->
          CounterHandlers.counterAdd(in, operation.getCounterAdd())
              .thenApply(result::setCounterAdd);
      case REQUEST_NOT_SET -> throw emptyOperation();
    };
  }

  private static boolean holds(ObjectAccess transaction, TxnRequest.Comparison comparison) {
    ObjectState state =
        transaction.invoke(comparison.getName(), 0, Command.READ_STATE.map(TxnHandler::comparable));
    if (comparison.hasValue() && state.isAbsent()) {
      return false;
    }
    int order =
        switch (comparison.getTargetCase()) {
          case VERSION ->
              Long.compare(state.isAbsent() ? 0 : state.version(), comparison.getVersion());
          case VALUE -> Arrays.compareUnsigned(state.bytes(), comparison.getValue().toByteArray());
          case ABSENT -> Boolean.compare(state.isAbsent(), comparison.getAbsent());
          case TARGET_NOT_SET -> throw badComparison();
        };
    return switch (comparison.getOperator()) {
      case EQUAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case GREATER -> order > 0;
      case UNRECOGNIZED -> throw badComparison();
    };
  }

  /** Throws for a lock, a queue or a classic object, as a get of its name would. */
  private static ObjectState comparable(ObjectState state) {
    if (!UserType.FILTER.matches(state.type()) && !state.type().equals(CounterType.NAME)) {
      state.existsAs(ValueType.NAME);
    }
    return state;
  }

  /** It also checks the request, so that a mistake in the list that does not run is found too. */
  private static List<Use> usesOf(TxnRequest request) {
    List<Use> uses = new ArrayList<>();
    for (TxnRequest.Comparison comparison : request.getCompareList()) {
      if (comparison.getTargetCase() == TxnRequest.Comparison.TargetCase.TARGET_NOT_SET) {
        throw badComparison();
      }
      uses.add(use(Permission.READ, comparison.getName(), Use.Kind.READ));
    }
    request.getSuccessList().forEach(operation -> uses.addAll(usesOf(operation)));
    request.getFailureList().forEach(operation -> uses.addAll(usesOf(operation)));
    return uses;
  }

  private static List<Use> usesOf(TxnRequest.Operation op) {
    return switch (op.getRequestCase()) {
      case GET -> List.of(use(Permission.READ, op.getGet().getKey(), Use.Kind.READ));
      case OBJECT_GET -> List.of(use(Permission.READ, op.getObjectGet().getName(), Use.Kind.READ));
      case COUNTER_GET ->
          List.of(use(Permission.READ, op.getCounterGet().getName(), Use.Kind.READ));
      case DELETE -> List.of(use(Permission.WRITE, op.getDelete().getKey(), Use.Kind.READ));
      case OBJECT_DELETE ->
          List.of(use(Permission.WRITE, op.getObjectDelete().getName(), Use.Kind.READ));
      case COUNTER_ADD ->
          List.of(use(Permission.WRITE, op.getCounterAdd().getName(), Use.Kind.READ));
      case LIST -> List.of(use(Permission.READ, op.getList().getPrefix(), Use.Kind.PREFIX));
      case OBJECT_LIST ->
          List.of(use(Permission.READ, op.getObjectList().getPrefix(), Use.Kind.PREFIX));
      case PUT ->
          usesOfPut(op.getPut().getKey(), op.getPut().getLease(), op.getPut().hasFencingToken());
      case OBJECT_PUT -> {
        ObjectPutRequest put = op.getObjectPut();
        yield usesOfPut(
            put.getName(), put.getLease(), put.hasFencingToken() || put.hasExpectedVersion());
      }
      case REQUEST_NOT_SET -> throw emptyOperation();
    };
  }

  private static List<Use> usesOfPut(String name, LeaseRef lease, boolean conditional) {
    return Right.toWrite(name, lease).stream()
        .map(
            right ->
                use(
                    right.permission(),
                    right.name(),
                    conditional || right.permission() == Permission.READ
                        ? Use.Kind.READ
                        : Use.Kind.BLIND_WRITE))
        .toList();
  }

  private static Use use(Permission permission, String name, Use.Kind kind) {
    return new Use(
        new Right(
            permission,
            kind == Use.Kind.PREFIX
                ? Limits.checkText("prefix", name, Limits.MAX_NAME_BYTES)
                : ObjectNames.checkName(name)),
        kind);
  }

  private static Set<String> namesOf(List<Use> uses, Use.Kind kind) {
    Set<String> names = new LinkedHashSet<>();
    uses.stream().filter(use -> use.kind() == kind).forEach(use -> names.add(use.right().name()));
    return names;
  }

  /**
   * The results were made before the commit had a version. Each has its own in a field of that
   * name.
   */
  private static void replaceProvisionalVersions(Message.Builder message, long committed) {
    if (committed == 0) {
      return;
    }
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (value instanceof Long number) {
                if (field.getName().equals("version")
                    && number >= BufferedTransaction.PROVISIONAL_VERSION) {
                  message.setField(field, committed);
                }
              } else if (value instanceof Message) {
                replaceProvisionalVersions(message.getFieldBuilder(field), committed);
              } else if (value instanceof List<?> messages) {
                for (int i = 0; i < messages.size(); i++) {
                  replaceProvisionalVersions(message.getRepeatedFieldBuilder(field, i), committed);
                }
              }
            });
  }

  private static IllegalArgumentException emptyOperation() {
    return new IllegalArgumentException(
        "an operation of the transaction is empty, or of an unknown kind");
  }

  private static IllegalArgumentException badComparison() {
    return new IllegalArgumentException(
        "a comparison needs a known operator, and one of version, value and absent");
  }
}
