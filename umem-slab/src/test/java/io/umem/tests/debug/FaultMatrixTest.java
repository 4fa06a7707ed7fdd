package io.umem.tests.debug;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.Inspector;
import io.umem.Umem;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.tests.support.Debugged;
import java.lang.foreign.Arena;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Commits each fault on each kind of block. */
class FaultMatrixTest extends Debugged {
    private Umem umem;
    private Api.Calls calls;
    private String allocatedAt;
    private String freedAt;

    @ParameterizedTest
    @EnumSource
    void overrunByOneByte(Api api) {
        long block = start(api, "audit");
        scribble(umem, block + api.size);

        assertThat(umem.inspector().verify()).extracting(UmemException::kind).containsExactly(Kind.REDZONE);
        UmemException fault = assertFault(Kind.REDZONE, () -> free(block));
        assertNames(fault, block, false);
        assertThat(fault).hasMessageContaining("offset " + api.size);
        free(block);
    }

    @ParameterizedTest
    @EnumSource
    void writeAfterFree(Api api) {
        long block = start(api, "audit");
        free(block);
        scribble(umem, block + api.size - 1);

        assertThat(umem.inspector().verify()).extracting(UmemException::kind).containsExactly(Kind.MODIFIED_AFTER_FREE);
        UmemException fault = assertFault(Kind.MODIFIED_AFTER_FREE, this::alloc);
        assertNames(fault, block, true);
        assertThat(fault).hasMessageContaining("offset " + (api.size - 1));
        free(alloc());
    }

    @ParameterizedTest
    @EnumSource
    void doubleFree(Api api) {
        long block = start(api, "audit");
        long other = alloc();
        free(block);
        free(other);

        assertNames(assertFault(Kind.DOUBLE_FREE, () -> free(block)), block, true);
        umem.reap();
        assertNames(assertFault(Kind.DOUBLE_FREE, () -> free(block)), block, true);
    }

    @ParameterizedTest
    @EnumSource
    void staleFree(Api api) {
        long block = start(api, "audit,quarantine=1m");
        free(block);
        long successor = alloc();

        assertNames(assertFault(Kind.DOUBLE_FREE, () -> free(block)), block, true);
        free(successor);
    }

    @ParameterizedTest
    @EnumSource
    void staleWrite(Api api) {
        long block = start(api, "audit,quarantine=1m");
        free(block);
        long successor = alloc();
        scribble(umem, block);

        assertNames(umem.inspector().verify().getFirst(), block, true);
        free(successor);
        assertNames(assertFault(Kind.MODIFIED_AFTER_FREE, umem::reap), block, true);
    }

    @ParameterizedTest
    @EnumSource
    void interiorFree(Api api) {
        long block = start(api, "audit");

        UmemException fault = assertFault(Kind.BAD_BASE, () -> free(block + 4));
        assertNames(fault, block + 4, false);
        assertThat(fault).hasMessageContaining("offset 4");
        free(block);
    }

    @ParameterizedTest
    @EnumSource
    void foreignFree(Api api) {
        long block = start(api, "audit");
        try (Arena arena = Arena.ofConfined()) {
            for (long foreign : List.of(arena.allocate(api.size).address(), 16L, -16L)) {
                UmemException fault = assertFault(Kind.BAD_ADDRESS, () -> free(foreign));
                assertThat(fault.address()).isEqualTo(foreign);
                assertThat(fault.getStackTrace())
                        .anyMatch(frame -> frame.toString().endsWith(freedAt));
            }
        }
        free(block);
    }

    @ParameterizedTest
    @EnumSource(names = {"SMALL", "LARGE", "ALIGNED", "OVERALIGNED"})
    void wrongSizeOrAlignment(Api api) {
        long block = start(api, "audit");

        assertNames(assertFault(Kind.BAD_SIZE, () -> umem.free(block, api.size - 1)), block, false);
        assertNames(assertFault(Kind.BAD_SIZE, () -> umem.free(block, 0)), block, false);
        assertNames(assertFault(Kind.BAD_SIZE, () -> umem.freeAligned(block, api.size, 32)), block, false);
        free(block);
    }

    @ParameterizedTest
    @EnumSource
    void wrongCache(Api api) {
        long block = start(api, "audit");

        for (Api other : List.of(Api.OBJECT, Api.MALLOC, Api.SMALL)) {
            if (other != Api.SMALL || api.compareTo(Api.OBJECT) >= 0) {
                assertNames(
                        assertFault(
                                Kind.WRONG_CACHE, () -> other.on(umem).free().accept(block)),
                        block,
                        false);
            }
        }
        free(block);
    }

    @ParameterizedTest
    @EnumSource
    void leak(Api api) {
        long older = start(api, "audit");
        Inspector.Mark mark = umem.inspector().mark();
        free(older);
        long leaked = alloc();

        assertThat(umem.inspector().outstandingSince(mark)).singleElement().satisfies(site -> {
            assertThat(site.blocks()).isOne();
            assertThat(site.bytes()).isEqualTo(api.size);
            assertThat(site.stack().get(0).getFileName()).isIn("Api.java", "FaultMatrixTest.java");
            assertThat(site.stack().subList(0, 2))
                    .anyMatch(frame -> frame.toString().endsWith(allocatedAt));
        });
        free(leaked);
    }

    private long start(Api api, String debug) {
        umem = umem(debug);
        calls = api.on(umem);
        return alloc();
    }

    private long alloc() {
        allocatedAt = nextLine();
        return calls.alloc().getAsLong();
    }

    private void free(long block) {
        freedAt = nextLine();
        calls.free().accept(block);
    }

    private void assertNames(UmemException fault, long address, boolean wasFreed) {
        if (wasFreed) {
            assertNames(fault, address, allocatedAt, freedAt);
        } else {
            assertNames(fault, address, allocatedAt);
        }
    }
}
