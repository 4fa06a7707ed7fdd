/**
 * Tests of debugging and of scopes, which use the allocator as a program does. They lie outside {@code io.umem.slab}, since
 * recorded stacks leave out that package's frames.
 */
package io.umem.tests;
