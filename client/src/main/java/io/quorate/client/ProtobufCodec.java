package io.quorate.client;

import com.google.common.base.Throwables;
import io.quorate.primitives.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;

/**
 * Makes a codec for a user's protobuf messages. It calls them by reflection, because in the shaded
 * jar a protobuf type named here would be the SDK's relocated copy, which the user's messages do
 * not extend.
 */
final class ProtobufCodec {
  private ProtobufCodec() {}

  static <M> Codec<M> of(M prototype) {
    Class<?> type = prototype.getClass();
    try {
      Method encode = type.getMethod("toByteArray");
      Method getParser = type.getMethod("getParserForType");
      // The parser's own class need not be public.
      Method parse = getParser.getReturnType().getMethod("parseFrom", byte[].class);
      Object parser = getParser.invoke(prototype);
      Object descriptor = type.getMethod("getDescriptorForType").invoke(prototype);
      Object name = descriptor.getClass().getMethod("getFullName").invoke(descriptor);

      @SuppressWarnings("unchecked") // A message's parser makes messages of its class.
      Codec.Decoder<M> decoder = bytes -> (M) call(parse, parser, (Object) bytes);
      return Codec.of("protobuf:" + name, message -> bytesOf(encode, message), decoder);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          type.getName() + " is not a protobuf message with a descriptor", e);
    }
  }

  private static byte[] bytesOf(Method encode, Object message) {
    try {
      return (byte[]) call(encode, message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Object call(Method method, Object target, Object... arguments) throws IOException {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      Throwables.throwIfInstanceOf(e.getTargetException(), IOException.class);
      Throwables.throwIfUnchecked(e.getTargetException());
      throw new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
