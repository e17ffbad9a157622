/** Internal: gRPC messages as JSON, which the HTTP API and the txn command both read. */
@NullMarked
package io.quorate.server.internal.text;

import org.jspecify.annotations.NullMarked;
