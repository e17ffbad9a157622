package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Makes the workloads' calls through the Java SDK. */
record SdkApi(Quorate quorate) implements ClusterApi {
  @Override
  public Optional<Versioned> get(String key) {
    return quorate.keyValue().get(key);
  }

  @Override
  public void put(String key, byte[] value) {
    quorate.keyValue().put(key, value);
  }

  @Override
  public boolean compareAndSet(String key, long version, byte[] value) {
    return quorate.keyValue().compareAndSet(key, version, value).succeeded();
  }

  @Override
  public boolean delete(String key) {
    return quorate.keyValue().delete(key);
  }

  @Override
  public long add(String counter, long delta) {
    return quorate.counter(counter).add(delta);
  }

  @Override
  public byte[] read(String register) {
    return quorate.register(register, new byte[0], Codecs.bytes()).read();
  }

  @Override
  public void write(String register, byte[] value) {
    quorate.register(register, new byte[0], Codecs.bytes()).write(value);
  }

  @Override
  public Map<String, String> transact(
      List<String> keys, UnaryOperator<Map<String, String>> writesFor) {
    return quorate.transact(
        tx -> {
          Map<String, String> read = new HashMap<>();
          for (String key : keys) {
            read.put(key, tx.get(key).map(found -> new String(found.value(), UTF_8)).orElse(""));
          }
          writesFor.apply(read).forEach((key, value) -> tx.put(key, value.getBytes(UTF_8)));
          return read;
        });
  }

  @Override
  public void close() {
    quorate.close();
  }
}
