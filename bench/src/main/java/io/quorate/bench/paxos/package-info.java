/**
 * Multi-Paxos with a stable leader: the baseline that Quorate is measured against. {@link
 * io.quorate.bench.paxos.PaxosNode} runs a member, and {@link io.quorate.bench.paxos.PaxosClient}
 * offers linearizable get, put, compare-and-set and counters.
 *
 * <h2>What it shares with Quorate</h2>
 *
 * <p>The same classes give both their event loop, gRPC channels and server, RocksDB options, call
 * queue and callback threads. Both put many items into each message of a long-lived stream, and
 * cover with one sync all that arrived while the last one ran.
 *
 * <table>
 *   <caption>What a call costs under a stable leader</caption>
 *   <tr><th>Call<th>Round trips in a row<th>Syncs in a row
 *   <tr><td>write<td>2: client to leader, leader to followers<td>1
 *   <tr><td>read<td>2<td>0
 * </table>
 *
 * <h2>The protocol</h2>
 *
 * <dl>
 *   <dt>Writes
 *   <dd>All that reach the leader in one turn of its loop share a slot, and up to 8 slots are open
 *       at once. The leader syncs while the followers do, and any majority of disks chooses a slot.
 *   <dt>Reads
 *   <dd>They skip the log. The leader answers once a majority has confirmed its ballot in a round
 *       that began after the read arrived, and it has applied the slots it recovered. There is no
 *       lease, since Quorate does not trust clocks either.
 *   <dt>Elections
 *   <dd>A candidate holds a pre-vote first, and then runs phase 1 for every slot it has not
 *       applied. It proposes again the vote with the highest ballot in each. Acceptors vote in slot
 *       order, so there are no holes to fill. A new leader announces itself to every client, so
 *       none polls.
 *   <dt>State
 *   <dd>A slot costs one row in RocksDB. After 4 to 8 MiB of log, one write saves the items that
 *       changed and erases that log, so a key that changed often is saved once.
 *   <dt>Catching up
 *   <dd>From the log in memory, of which 16 MiB are kept, or 64 MiB for a follower that is known to
 *       need them. Beyond that, from the leader's last checkpoint, sent in chunks.
 *   <dt>Duplicates
 *   <dd>The state holds the unacknowledged results of the last 1,024 clients, at most 4,096 for
 *       each. A retry that outlives them ends as unknown, and is never applied again.
 * </dl>
 *
 * <h2>Timeouts</h2>
 *
 * <p>The leader sends a heartbeat every 50 ms, and a follower starts an election after 300 to 450
 * ms of silence. The timeout is the pause that a frozen leader causes, so a long one would flatter
 * Quorate. A much shorter one would depose a healthy leader whenever a JVM pauses on a busy
 * machine. A killed leader breaks its streams, and then its followers start one within 25 ms. A
 * leader that hears from no majority for 600 ms steps down, which is the longest round trip it can
 * bear.
 *
 * <h2>What it leaves out</h2>
 *
 * <p>Membership is fixed, and there is no delete. Unlike a Quorate node, a member does not notice
 * that its directory was emptied or its write-ahead log damaged, and it exits when its disk fails.
 *
 * <h2>Where to read</h2>
 *
 * <p>{@code Member} switches between {@code Follower}, {@code Candidate} and {@code Leader}, which
 * act through an {@code Acceptor} and a {@code Learner}. {@code Submitter} is the client's side.
 * They meet the world only through {@code EventLoop}, {@code Disk} and {@code StreamSender}, so the
 * tests run them in a seeded simulation.
 */
@NullMarked
package io.quorate.bench.paxos;

import org.jspecify.annotations.NullMarked;
