/**
 * The {@code umem} command. {@code demo} and {@code stress} run an allocator in this JVM; the commands in {@code
 * inspect} look at another JVM's, by way of {@code attach}. All of them print through {@code console}.
 */
package io.umem.cli;
