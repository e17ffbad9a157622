package io.quorate.bench.systems;

import io.quorate.bench.process.ChildProcess;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * The conditions that all systems run under.
 *
 * @param jvmOptions for every node that is a JVM
 * @param delay of every link, in each direction
 * @param quorateMain the main class of the quorate command
 */
public record RunEnvironment(
    List<String> jvmOptions, Duration delay, GatewayRouting routing, String quorateMain) {
  public RunEnvironment withJvmOption(String option) {
    List<String> options = Stream.concat(jvmOptions.stream(), Stream.of(option)).toList();
    return new RunEnvironment(options, delay, routing, quorateMain);
  }

  public RunEnvironment withDelay(Duration oneWay) {
    return new RunEnvironment(jvmOptions, oneWay, routing, quorateMain);
  }

  List<String> javaCommand(String mainClass, String... arguments) {
    return Stream.concat(ChildProcess.java(jvmOptions, mainClass).stream(), Stream.of(arguments))
        .toList();
  }

  /** How long a leader may be silent: etcd's default, or ten round trips if that is more. */
  Duration electionTimeout() {
    return Duration.ofMillis(Math.max(1000, 20 * delay.toMillis()));
  }

  /** How long a unary client that fails over waits for one node. */
  Duration attemptTimeout() {
    return Duration.ofMillis(250).plus(delay.multipliedBy(12));
  }
}
