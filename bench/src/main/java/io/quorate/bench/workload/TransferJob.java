package io.quorate.bench.workload;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.result.StateCheck;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** All clients move money between the same accounts, with one transaction for each transfer. */
record TransferJob(Accounts accounts, List<Driver> clients) implements Job {
  @Override
  public CompletableFuture<Boolean> call(int worker) {
    return accounts.transfer(clients.get(worker % clients.size()));
  }

  @Override
  public StateCheck check() {
    return accounts.check(clients.get(0));
  }
}
