package io.quorate.cassandra;

import io.quorate.client.Transaction;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** Accounts that start at zero and may be overdrawn, so that their total is always zero. */
public final class Bank {
  public static final List<String> ACCOUNTS = List.of("bank/0", "bank/1", "bank/2", "bank/3");

  private Bank() {}

  /** Returns a transaction that moves a random amount between two random accounts. */
  public static Function<Transaction, Long> randomTransfer(RandomGenerator random) {
    int from = random.nextInt(ACCOUNTS.size());
    int to = (from + random.nextInt(1, ACCOUNTS.size())) % ACCOUNTS.size();
    long amount = random.nextLong(1, 1000);
    return tx -> {
      tx.counter(ACCOUNTS.get(from)).add(-amount);
      tx.counter(ACCOUNTS.get(to)).add(amount);
      return amount;
    };
  }

  public static long total(Transaction tx) {
    tx.prefetch(ACCOUNTS);
    return ACCOUNTS.stream().mapToLong(account -> tx.counter(account).get()).sum();
  }
}
