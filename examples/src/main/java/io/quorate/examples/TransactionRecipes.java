package io.quorate.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.client.Codecs;
import io.quorate.client.ObjectStore;
import io.quorate.client.Quorate;
import io.quorate.client.Transaction;
import io.quorate.client.Versioned;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.Codec;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/** Updates that span several names. Each function may run more than once, and commits once. */
final class TransactionRecipes {
  record Account(long cents) {}

  record User(String email) {}

  static final Codec<Account> ACCOUNTS = Codecs.json(Account.class);
  static final Codec<User> USERS = Codecs.json(User.class);

  private TransactionRecipes() {}

  /** Returns false, and changes nothing, if the money is not there. */
  static boolean transfer(Transaction tx, String from, String to, long cents) {
    SharedObject<Account> source = tx.object(from, new Account(0), ACCOUNTS);
    SharedObject<Account> target = tx.object(to, new Account(0), ACCOUNTS);
    if (cents <= 0 || source.read().cents() < cents) {
      return false;
    }
    source.invoke(account -> Transition.to(new Account(account.cents() - cents), true));
    return target.invoke(account -> Transition.to(new Account(account.cents() + cents), true));
  }

  /** Returns false if another user has that address. The user's former address becomes free. */
  static boolean setEmail(Transaction tx, String id, String email) {
    Optional<Versioned> owner = tx.get("emails/" + email);
    if (owner.isPresent()) {
      return new String(owner.get().value(), UTF_8).equals(id);
    }
    ObjectStore<User> users = tx.objects(USERS);
    users.get("users/" + id).ifPresent(old -> tx.delete("emails/" + old.value().email()));
    users.put("users/" + id, new User(email));
    tx.put("emails/" + email, id.getBytes(UTF_8));
    return true;
  }

  /** Applies the update once for this id, and gives every repeat within a day the first result. */
  static <R> R once(
      Quorate quorate, String requestId, Codec<R> results, Function<Transaction, R> update) {
    String key = "requests/" + requestId;
    return quorate.transact(
        tx -> {
          Optional<Versioned> earlier = tx.get(key);
          if (earlier.isPresent()) {
            return results.decode(earlier.get().value());
          }
          R result = update.apply(tx);
          tx.keyValue().withTtl(Duration.ofDays(1)).put(key, results.encode(result));
          return result;
        });
  }
}
