package example;

import com.google.common.base.CharMatcher;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.Version;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.construction.Transition;
import java.util.UUID;

/** Uses the SDK while its own old libraries are at work. */
public final class Legacy {
  record Seat(int row) {}

  public static void main(String[] args) throws Exception {
    EventLoopGroup loop = new NioEventLoopGroup(1);
    try (Quorate quorate = Plain.builder(args).connect()) {
      Version netty = loop.submit(() -> Version.identify().values().iterator().next()).get();
      System.out.println("netty " + netty.artifactVersion());
      // Later Guavas lack this field.
      System.out.println("guava " + CharMatcher.DIGIT.retainFrom("v20"));
      Plain.putAndGet(quorate);

      Order none = Order.getDefaultInstance();
      var codec = Codecs.protobuf(none);
      var order = quorate.object(UUID.randomUUID().toString(), none, codec);
      order.invoke(o -> Transition.to(o.toBuilder().addItems("tea").build(), true));
      System.out.println(
          codec.type() + " " + order.invoke(o -> Transition.to(o, o.getItemsList())));

      var seat =
          quorate.register(UUID.randomUUID().toString(), new Seat(0), Codecs.json(Seat.class));
      seat.write(new Seat(7));
      System.out.println("json " + seat.read());
    } finally {
      loop.shutdownNow();
    }
  }
}
