/**
 * The guard of what has been released.
 *
 * <p>A <em>fact</em> is one line that says something users can rely on: that a method exists, that an option takes a
 * value, that a JSON field is a number. {@code Survey} finds the facts of a built tree, and the <em>baseline</em> in
 * {@code umem-tests/released} holds those of the releases so far. Facts are worded so that a compatible change only adds
 * lines, and any other takes one away. The exception is a <em>demand</em>, such as an abstract method or a required
 * flag, which may go but may not be added to something that is released.
 */
package io.umem.tests.release;
