/**
 * What the tests share. Whatever exits, crashes, needs an environment or measures the whole process runs in a {@link
 * io.umem.tests.support.ChildJvm}. {@link io.umem.tests.support.Proc} reads the kernel's view of a process, {@link
 * io.umem.tests.support.LogCapture} what the library logs, and {@link io.umem.tests.support.Examples} the code in the
 * manual. A test of debugging extends {@link io.umem.tests.support.Debugged}.
 */
package io.umem.tests.support;
