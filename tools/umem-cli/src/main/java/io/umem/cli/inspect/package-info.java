/**
 * The commands that look inside a running JVM. Each is one operation of the MXBean, whose JSON is printed as it came
 * under {@code --json}, and otherwise read into the records of {@code Answers} and laid out for a person. {@code report}
 * joins three operations into a page.
 */
package io.umem.cli.inspect;
