/**
 * Fault injection. Whatever the allocator leans on is made to fail: the backend, the user's callbacks, the calling
 * thread, the address space and the Java heap. Each time no block may be lost or issued twice, and the allocator must
 * go on.
 */
package io.umem.tests.fault;
