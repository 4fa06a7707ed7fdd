/**
 * Calls the MXBeans of another JVM on this machine without opening a port.
 *
 * <p>The JDK's local JMX connector would leave a TCP listener and its threads in the target for good. Instead, {@code
 * Target} loads the tiny {@code Agent} through the attach socket. The agent runs on the target's attach thread, reads a
 * request from a private directory, writes the answers beside it, and returns.
 *
 * <p>Attaching starts with a SIGQUIT, which ends most other programs, so {@code JvmCheck} first makes sure that the
 * process is a JVM, and then that it has umem: any other JVM gets no agent.
 */
package io.umem.cli.attach;
