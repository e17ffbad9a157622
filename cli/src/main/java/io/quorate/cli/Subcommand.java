package io.quorate.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Spec;

/** A command under {@code quorate}. It returns its exit status. */
abstract class Subcommand implements Callable<Integer> {
  @Spec CommandLine.Model.CommandSpec spec;

  final Terminal terminal() {
    return ((Main) spec.root().userObject()).terminal();
  }
}
