package io.quorate.client.internal;

/** The classic objects that one client has open. */
final class ClassicObjects {}
