package io.quorate.bench.paxos;

/** What a member does under the ballot it has promised. */
sealed interface Role permits Role.Waiting, Follower, Candidate, Leader {
  /** Ends the role. Callbacks that it is still waiting for will do nothing. */
  void end();

  /** The member knows of no leader, and its election timeout has not passed yet. */
  record Waiting() implements Role {
    @Override
    public void end() {}
  }
}
