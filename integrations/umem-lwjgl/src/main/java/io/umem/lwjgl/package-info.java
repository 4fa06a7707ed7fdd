/**
 * LWJGL's memory from umem; {@link io.umem.lwjgl.UmemAllocator} is the way in.
 *
 * <p>LWJGL wants an allocator twice: as Java methods for {@code MemoryUtil}, and as C function pointers, which each
 * binding hands to its native library. Both lead to one {@link io.umem.malloc.Malloc}, since a block that C allocates is
 * often freed from Java.
 */
package io.umem.lwjgl;
