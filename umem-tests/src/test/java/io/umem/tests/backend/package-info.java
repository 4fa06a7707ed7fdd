/**
 * The backends as the kernel sees them, and start-up as a user sees it: which jars are present, which options are set,
 * and who else is using the address space.
 */
package io.umem.tests.backend;
