package io.quorate.client.internal.security;

import java.nio.file.Path;

/** A certificate, followed by any intermediate ones, and its key. They may share a file. */
public record Identity(Path certificate, Path key) {}
