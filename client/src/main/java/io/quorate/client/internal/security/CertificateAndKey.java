package io.quorate.client.internal.security;

import java.nio.file.Path;

/** A certificate, followed by any intermediate ones, and its key. They may share a file. */
public record CertificateAndKey(Path certificate, Path key) {}
