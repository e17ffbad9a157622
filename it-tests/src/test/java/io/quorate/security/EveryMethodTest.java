package io.quorate.security;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Empty;
import com.google.protobuf.UnknownFieldSet;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.Status.Code;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.server.internal.grpc.GrpcServer;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.SecurityOptions;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Checks authentication and rights on every gRPC method. It gets the methods from a node by
 * reflection, so one that is added later is tested too.
 */
class EveryMethodTest extends SecuredCluster {
  private static final String REFLECTION =
      "grpc.reflection.v1.ServerReflection/ServerReflectionInfo";

  /**
   * Any token may call these. {@link ReplicaRightsTest} tries what is sent on Exchanges, and {@link
   * TransactionRightsTest} the names in a Txn.
   */
  private static final Set<String> WITHOUT_A_NAME =
      Set.of(
          REFLECTION,
          REFLECTION.replace("v1", "v1alpha"),
          "quorate.v1.Replica/Describe",
          "quorate.v1.KeyValue/Txn",
          "quorate.v1.Replica/Exchanges");

  private static final Set<String> READS =
      Set.of(
          "KeyValue/Get",
          "KeyValue/List",
          "Objects/ObjectGet",
          "Objects/ObjectList",
          "Objects/ObjectWatch",
          "Objects/Inspect",
          "Objects/ListNames",
          "Objects/CountNames",
          "Objects/CounterGet",
          "Objects/QueueSize",
          "Objects/ElectionLeader",
          "Objects/ElectionObserve",
          "KeyValue/Watch",
          "Registers/Read");

  /** Each method, and the numbers of the text fields of its request. */
  private final Map<String, List<Integer>> methods = new TreeMap<>();

  @BeforeAll
  void listMethods() throws Exception {
    try (RawCall call = new RawCall(channels.get(0), REFLECTION, TENANT)) {
      call.send(ServerReflectionRequest.newBuilder().setListServices("").build());
      var services = call.next(ServerReflectionResponse.parser()).getListServicesResponse();
      for (var service : services.getServiceList()) {
        call.send(
            ServerReflectionRequest.newBuilder()
                .setFileContainingSymbol(service.getName())
                .build());
        var files = call.next(ServerReflectionResponse.parser()).getFileDescriptorResponse();
        addMethods(files.getFileDescriptorProtoList());
      }
    }
    assertThat(methods).containsKeys("quorate.v1.KeyValue/Put", "grpc.health.v1.Health/Check");
    methods.keySet().removeIf(method -> method.startsWith("grpc.health.v1.Health/"));
    methods.keySet().removeIf(method -> call(method, "", "x").getCode() == Code.UNIMPLEMENTED);
  }

  @Test
  void nothingButHealthAnswersWithoutAKnownToken() {
    for (String token : List.of("", "a-token-that-is-not-listed")) {
      assertThat(methods.keySet())
          .allSatisfy(
              method ->
                  assertThat(call(method, token, "x").getCode()).isEqualTo(Code.UNAUTHENTICATED));
    }
    try (RawCall health = new RawCall(channels.get(0), "grpc.health.v1.Health/Check", "")) {
      assertThat(health.sendOnly(Empty.getDefaultInstance()).initialStatus().isOk()).isTrue();
    }
  }

  @Test
  void tokenReachesItsOwnPrefixAndNoOther() {
    assertThat(named())
        .allSatisfy(
            method -> {
              denied(call(method, TENANT, "mine"));
              denied(call(method, TENANT, "theirs/mine/"));
              assertThat(call(method, TENANT, "mine/" + method).getCode())
                  .isNotIn(Code.PERMISSION_DENIED, Code.UNAUTHENTICATED, Code.INTERNAL);
            });
  }

  @Test
  void readerCanCallOnlyWhatReads() {
    assertThat(named())
        .allSatisfy(
            method -> {
              Status status = call(method, READER, "read/" + method);
              if (READS.contains(method.replace("quorate.v1.", ""))) {
                assertThat(status.getCode()).isEqualTo(Code.OK);
              } else {
                denied(status);
              }
            });
  }

  @Test
  void methodThatDoesNotCheckRightsIsClosedToAll() throws IOException {
    ServerServiceDefinition careless = new KeyValueGrpc.KeyValueImplBase() {}.bindService();
    Address address = Ports.free();
    ServerSecurity security =
        new ServerSecurity(new SecurityOptions(null, null, null, tokens, false));
    try (NettyLoop loop = new NettyLoop("careless");
        GrpcServer server =
            new GrpcServer(
                loop,
                Ports.check(address),
                List.of(careless),
                security,
                new SimpleMeterRegistry())) {
      server.start();
      var channel =
          Grpc.newChannelBuilder(address.toString(), InsecureChannelCredentials.create()).build();
      channels.add(channel);
      try (RawCall call = new RawCall(channel, "quorate.v1.KeyValue/Get", ADMIN)) {
        assertThat(call.sendOnly(Empty.getDefaultInstance()).initialStatus().getCode())
            .isEqualTo(Code.PERMISSION_DENIED);
      }
    }
  }

  private List<String> named() {
    return methods.keySet().stream().filter(method -> !WITHOUT_A_NAME.contains(method)).toList();
  }

  private static void denied(Status status) {
    assertThat(status.getCode()).isEqualTo(Code.PERMISSION_DENIED);
    assertThat(status.getDescription()).startsWith("no right to");
  }

  /** Puts the name into the request's first text field. */
  private Status call(String method, String token, String name) {
    var fields = UnknownFieldSet.newBuilder();
    var text = UnknownFieldSet.Field.newBuilder().addLengthDelimited(ByteString.copyFromUtf8(name));
    methods.get(method).stream().limit(1).forEach(number -> fields.addField(number, text.build()));
    try (RawCall call = new RawCall(channels.get(0), method, token)) {
      return call.sendOnly(Empty.newBuilder().setUnknownFields(fields.build()).build())
          .initialStatus();
    }
  }

  private void addMethods(List<ByteString> fileAndItsImports) throws IOException {
    Map<String, List<Integer>> texts = new HashMap<>();
    for (ByteString bytes : fileAndItsImports) {
      var file = FileDescriptorProto.parseFrom(bytes);
      for (var message : file.getMessageTypeList()) {
        texts.put(
            "." + file.getPackage() + "." + message.getName(),
            message.getFieldList().stream()
                .filter(field -> field.getType() == FieldDescriptorProto.Type.TYPE_STRING)
                .map(FieldDescriptorProto::getNumber)
                .toList());
      }
    }
    var file = FileDescriptorProto.parseFrom(fileAndItsImports.get(0));
    for (var service : file.getServiceList()) {
      for (var method : service.getMethodList()) {
        String name = file.getPackage() + "." + service.getName() + "/" + method.getName();
        methods.put(name, texts.get(method.getInputType()));
      }
    }
  }
}
