/**
 * Tests of TLS, tokens and rights on real nodes.
 *
 * <p>Read {@code SecuredCluster} first, which most tests extend. {@code RawCall} and {@code
 * RawReplica} send requests that the SDK never would.
 */
package io.quorate.security;
