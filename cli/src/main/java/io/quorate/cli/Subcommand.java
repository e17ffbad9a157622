package io.quorate.cli;

import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Spec;

/** The base of every command under {@code quorate}. Its {@code call} returns the exit status. */
abstract class Subcommand implements Callable<Integer> {
  @Spec CommandLine.Model.CommandSpec spec;

  final Terminal terminal() {
    return ((Main) spec.root().userObject()).terminal();
  }
}
