package io.quorate.bench.paxos;

/** What a member does under the ballot it has promised. */
sealed interface Role permits Role.Waiting, Follower, Candidate, Leader {
  /** Ends the role. Whatever it had started comes to nothing. */
  void end();

  /** It knows of no leader, and has not yet run out of patience. */
  record Waiting() implements Role {
    @Override
    public void end() {}
  }
}
