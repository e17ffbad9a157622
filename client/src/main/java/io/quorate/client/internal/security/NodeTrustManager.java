package io.quorate.client.internal.security;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's check of a node's certificate, extended to host names with an underscore. Docker
 * Compose makes such names, and the JDK matches no certificate with them.
 */
final class NodeTrustManager extends X509ExtendedTrustManager {
  private static final int DNS_NAME = 2;

  private final X509ExtendedTrustManager jdk;

  private NodeTrustManager(X509ExtendedTrustManager jdk) {
    this.jdk = jdk;
  }

  /** Trusts the given authorities, or else the JVM's. */
  static NodeTrustManager trusting(@Nullable List<X509Certificate> authorities) {
    try {
      KeyStore store = null;
      if (authorities != null) {
        store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (X509Certificate authority : authorities) {
          store.setCertificateEntry("ca" + store.size(), authority);
        }
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      return new NodeTrustManager((X509ExtendedTrustManager) factory.getTrustManagers()[0]);
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    String peer = String.valueOf(engine.getPeerHost());
    if (!peer.contains("_")) {
      jdk.checkServerTrusted(chain, authType, engine);
      return;
    }
    jdk.checkServerTrusted(chain, authType);
    // gRPC leaves the port on a host name that it cannot parse.
    String host = peer.replaceFirst(":[0-9]+$", "");
    if (!isFor(chain[0], host)) {
      throw new CertificateException(
          "No subject alternative DNS name matching " + host + " found.");
    }
  }

  /** A wildcard stands for exactly the first label, and needs two more after it. */
  private static boolean isFor(X509Certificate certificate, String host)
      throws CertificateException {
    int firstDot = host.indexOf('.');
    String wildcard = firstDot == host.lastIndexOf('.') ? host : "*" + host.substring(firstDot);
    Collection<List<?>> names = certificate.getSubjectAlternativeNames();
    return names != null
        && names.stream()
            .filter(name -> name.get(0).equals(DNS_NAME))
            .map(name -> name.get(1).toString())
            .anyMatch(dns -> dns.equalsIgnoreCase(host) || dns.equalsIgnoreCase(wildcard));
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return jdk.getAcceptedIssuers();
  }

  // Netty checks a server through an engine, and this is never a server's trust manager.

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    jdk.checkServerTrusted(chain, authType, socket);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    jdk.checkServerTrusted(chain, authType);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType, engine);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType, socket);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    jdk.checkClientTrusted(chain, authType);
  }
}
