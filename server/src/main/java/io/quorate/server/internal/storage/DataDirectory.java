package io.quorate.server.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * A node's data directory with its identity file, locked against any other process. A directory
 * that is refused is left unchanged.
 */
public final class DataDirectory implements AutoCloseable {
  private static final String IDENTITY = "identity";
  private static final String DRAFT = "identity.new";
  private static final String LOCK = "lock";
  private static final int MAX_IDENTITY_BYTES = 64 << 10;
  private static final Set<String> HARMLESS = Set.of(LOCK, DRAFT, "lost+found");

  /** POSIX drops a process's lock when it closes any channel to the file, so never open two. */
  private static final Set<Path> OPEN_HERE = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel lock;
  private volatile NodeInfo node;

  private DataDirectory(Path path, FileChannel lock, NodeInfo node) {
    this.path = path;
    this.lock = lock;
    this.node = node;
  }

  /** Opens the directory of this node in this cluster, and makes it if it is absent or empty. */
  public static DataDirectory open(Path path, String id, Configuration members) {
    try {
      if (Files.exists(path) && !Files.isDirectory(path)) {
        throw StorageException.permanent("the data directory " + path + " is not a directory");
      }
      // Checked before the lock file is made, and again once nobody else can change it.
      identityIn(path).ifPresent(found -> checkOwner(path, found, id, members));
      Directories.createDurably(path.toAbsolutePath());
      Path real = path.toRealPath();
      DataDirectory directory = new DataDirectory(real, lock(real), newIdentity(id, members));
      try {
        directory.load(id, members);
      } catch (IOException | RuntimeException e) {
        directory.close();
        throw e;
      }
      return directory;
    } catch (IOException e) {
      throw StorageException.transientFailure("cannot open the data directory " + path, e);
    }
  }

  /** Who the directory belongs to, or nothing if it is absent or empty. */
  public static Optional<NodeInfo> identityIn(Path path) throws IOException {
    Path file = path.resolve(IDENTITY);
    if (Files.exists(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        String text = new String(in.readNBytes(MAX_IDENTITY_BYTES), UTF_8);
        return Optional.of(IdentityFile.parse(file, text));
      }
    }
    if (Files.exists(path)) {
      try (Stream<Path> entries = Files.list(path)) {
        if (entries.anyMatch(entry -> !HARMLESS.contains(entry.getFileName().toString()))) {
          throw StorageException.permanent(
              path + " is neither empty nor a data directory: it has no file named " + IDENTITY);
        }
      }
    }
    return Optional.empty();
  }

  public Path path() {
    return path;
  }

  public NodeInfo node() {
    return node;
  }

  /** Replaces the identity file atomically and durably. */
  public void save(NodeInfo changed) {
    Path draft = path.resolve(DRAFT);
    try {
      Files.writeString(
          draft, IdentityFile.format(changed), CREATE, TRUNCATE_EXISTING, WRITE, SYNC);
      Files.move(draft, path.resolve(IDENTITY), StandardCopyOption.ATOMIC_MOVE);
      Directories.sync(path);
      node = changed;
    } catch (IOException e) {
      throw StorageException.transientFailure("cannot write " + draft, e);
    }
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      OPEN_HERE.remove(path);
    }
  }

  private void load(String id, Configuration members) throws IOException {
    NodeInfo found = identityIn(path).orElse(null);
    if (found == null) {
      save(node);
      return;
    }
    checkOwner(path, found, id, members);
    boolean isNew = found.getStanding() == NodeInfo.Standing.STANDING_NEW;
    node = isNew ? found.toBuilder().setConfiguration(members).build() : found;
  }

  /**
   * Refuses the directory of another node or cluster. Members change and move, so a seed list
   * proves a mistake only if the cluster still has its first members and the list names none of
   * them. In other cases the listed nodes reveal the mistake once they answer.
   */
  private static void checkOwner(Path path, NodeInfo found, String id, Configuration members) {
    if (!found.getId().equals(id)) {
      throw StorageException.permanent(
          "the data directory %s belongs to node %s, not %s".formatted(path, found.getId(), id));
    }
    String recorded = MemberList.format(found.getConfiguration());
    if (found.getStanding() != NodeInfo.Standing.STANDING_NEW
        && found.getConfiguration().getEpoch() <= 1
        && !sharePeers(id, found.getConfiguration(), members)) {
      throw StorageException.permanent(
          ("the data directory %s belongs to another cluster: %s, not %s. If its peers have all"
                  + " been replaced, start it with the old list")
              .formatted(path, recorded, MemberList.format(members)));
    }
  }

  private static boolean sharePeers(String id, Configuration recorded, Configuration listed) {
    List<String> known = peersIn(id, recorded);
    List<String> named = peersIn(id, listed);
    return known.isEmpty() || named.isEmpty() || !Collections.disjoint(known, named);
  }

  private static List<String> peersIn(String id, Configuration configuration) {
    return MemberList.presentAndNext(configuration)
        .map(Member::getId)
        .filter(other -> !other.equals(id))
        .toList();
  }

  private static NodeInfo newIdentity(String id, Configuration members) {
    return NodeInfo.newBuilder()
        .setId(id)
        .setIncarnation(new SecureRandom().nextLong())
        .setStanding(NodeInfo.Standing.STANDING_NEW)
        .setConfiguration(members)
        .build();
  }

  private static FileChannel lock(Path path) throws IOException {
    StorageException inUse =
        StorageException.permanent("the data directory " + path + " is in use by another node");
    if (!OPEN_HERE.add(path)) {
      throw inUse;
    }
    try {
      FileChannel channel = FileChannel.open(path.resolve(LOCK), CREATE, WRITE);
      if (channel.tryLock() == null) {
        channel.close();
        throw inUse;
      }
      return channel;
    } catch (IOException | RuntimeException e) {
      OPEN_HERE.remove(path);
      throw e;
    }
  }
}
