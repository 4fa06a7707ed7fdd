/**
 * The commands that look inside a running JVM. Each is one operation of the MXBean, whose JSON is printed as it came
 * under {@code --json}, and otherwise read into the records of {@code Answers} and laid out for a person. {@code report}
 * joins four operations into a page. The layouts that the report at exit shares are in {@code io.umem.slab.report}.
 */
package io.umem.cli.inspect;
