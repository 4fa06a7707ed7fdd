package io.umem.malloc;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.spi.ILoggingEvent;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class FunctionPointersTest {
    private final MallocRig heap = MallocRig.open();
    private final Arena arena = Arena.ofConfined();
    private final FunctionPointers pointers = heap.c().functionPointers(arena);

    @AfterEach
    void close() {
        arena.close();
        heap.close();
    }

    @Test
    void eachPointerIsItsFunction() {
        long block = heap.fill(C.call(pointers.malloc(), 100L), 100, 1);
        block = C.call(pointers.realloc(), block, 1024L);
        assertThat(C.call(pointers.usableSize(), block)).isEqualTo(1024);
        block = C.call(pointers.reallocarray(), block, 4L, 1024L);
        assertThat(heap.c().usableSize(block)).isEqualTo(4096);
        heap.assertFilled(block, 100, 1);
        C.callVoid(pointers.free(), block);

        long zeroed = C.call(pointers.calloc(), 4L, 1024L);
        long aligned = C.call(pointers.memalign(), 1L << 20, 10L);
        long page = C.call(pointers.valloc(), 10L);
        heap.assertZero(zeroed, 4096);
        assertThat(aligned % (1 << 20)).isZero();
        assertThat(page % 4096).isZero();
        for (long each : new long[] {zeroed, aligned, page, NULL}) {
            heap.c().free(each);
        }

        assertThat(C.call(pointers.malloc(), -1L)).isEqualTo(NULL);
        assertThat(heap.c().errno()).isEqualTo(Errno.ENOMEM);
    }

    @Test
    void aNativeThreadMayCall() {
        SymbolLookup libc = Linker.nativeLinker().defaultLookup();
        MemorySegment thread = arena.allocate(JAVA_LONG);
        MemorySegment result = arena.allocate(JAVA_LONG);

        // malloc has the shape of a start routine: one word in, one pointer out.
        long start = pointers.malloc().address();
        assertThat(C.callInt(libc.findOrThrow("pthread_create"), thread.address(), NULL, start, 1024L))
                .isZero();
        assertThat(C.callInt(libc.findOrThrow("pthread_join"), thread.get(JAVA_LONG, 0), result.address()))
                .isZero();

        assertThat(heap.c().usableSize(result.get(JAVA_LONG, 0))).isEqualTo(1024);
        heap.c().free(result.get(JAVA_LONG, 0));
    }

    @Test
    void misuseIsLoggedAndFailsAsInC() {
        long block = heap.c().malloc(100);
        try (CapturedLog log = new CapturedLog()) {
            C.callVoid(pointers.free(), block + 16);
            assertThat(heap.c().errno()).isEqualTo(Errno.NONE);
            assertThat(C.call(pointers.usableSize(), block + 16)).isZero();
            assertThat(C.call(pointers.realloc(), block + 16, 10L)).isEqualTo(NULL);
            assertThat(C.call(pointers.reallocarray(), block + 16, 10L, 10L)).isEqualTo(NULL);

            assertThat(heap.c().errno()).isEqualTo(Errno.EINVAL);
            assertThat(log.list)
                    .filteredOn(event -> event.getMessage().endsWith("for a native caller"))
                    .hasSize(4)
                    .allMatch(event -> event.getThrowableProxy().getMessage().startsWith("BAD_BASE"));
        }
        heap.c().free(block);
    }

    @Test
    void aClosedAllocatorGivesNullEvenWhenLoggingFails() {
        heap.umem().close();
        try (CapturedLog _ = new CapturedLog() {
            @Override
            protected void append(ILoggingEvent event) {
                throw new OutOfMemoryError("while logging");
            }
        }) {
            assertThat(C.call(pointers.malloc(), 10L)).isEqualTo(NULL);
            assertThat(C.call(pointers.calloc(), 10L, 10L)).isEqualTo(NULL);
            assertThat(C.call(pointers.memalign(), 64L, 10L)).isEqualTo(NULL);
            assertThat(C.call(pointers.valloc(), 10L)).isEqualTo(NULL);
        }
        assertThat(heap.c().errno()).isEqualTo(Errno.ENOMEM);
    }

    @Test
    void thePointersEndWithTheirArena() {
        MemorySegment malloc;
        try (Arena shortLived = Arena.ofConfined()) {
            malloc = heap.c().functionPointers(shortLived).malloc();
            assertThat(malloc.scope().isAlive()).isTrue();
        }
        assertThat(malloc.scope().isAlive()).isFalse();
    }
}
