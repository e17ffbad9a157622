package io.quorate.faults;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.Optional;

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
  public void close() {
    quorate.close();
  }
}
