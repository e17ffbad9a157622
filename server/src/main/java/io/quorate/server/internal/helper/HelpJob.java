package io.quorate.server.internal.helper;

import io.quorate.construction.internal.help.HelpAnswer;
import io.quorate.construction.internal.help.HelpRequest;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.object.RemoteCommand;
import java.util.List;
import java.util.function.Consumer;

/** One request at a helper, from its arrival until it is answered or withdrawn. */
final class HelpJob implements Cancellable {
  private final HelpRequest request;
  private final List<RemoteCommand<?>> commands;
  private final Consumer<HelpAnswer> caller;
  private Cancellable work = Cancellable.NOTHING;
  private boolean cancelled;

  /** The commands are those of the request, decoded. */
  HelpJob(HelpRequest request, List<RemoteCommand<?>> commands, Consumer<HelpAnswer> caller) {
    this.request = request;
    this.commands = commands;
    this.caller = caller;
  }

  HelpRequest request() {
    return request;
  }

  List<RemoteCommand<?>> commands() {
    return commands;
  }

  /** Names what to stop if it is withdrawn, in place of what was named before. */
  void onCancel(Cancellable work) {
    this.work = work;
  }

  void answer(HelpAnswer answer) {
    if (!cancelled) {
      caller.accept(answer);
    }
  }

  @Override
  public void cancel() {
    if (!cancelled) {
      cancelled = true;
      work.cancel();
    }
  }
}
