package io.umem.tests.fault;

import static io.umem.AllocFlag.NOFAIL;
import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.GIB;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.MIB;
import static io.umem.tests.contract.Allocators.assertSound;
import static io.umem.tests.contract.Allocators.closeEmpty;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.NofailAction;
import io.umem.Umem;
import io.umem.tests.contract.Allocators;
import io.umem.tests.contract.Holdings;
import io.umem.tests.contract.Stamped;
import io.umem.tests.support.ChildJvm;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class AddressSpaceLimitTest {
    @ParameterizedTest
    @ValueSource(strings = {"sbrk", "mmap"})
    void aRefusalUnderUlimitIsPlainExhaustion(String backend) {
        ChildJvm.Result result = ChildJvm.of(Squeezed.class)
                .ulimit("-v", 2 * GIB / KIB)
                .env("MALLOC_ARENA_MAX", "2")
                .flags("-Xmx64m", "-XX:CompressedClassSpaceSize=64m", "-XX:ReservedCodeCacheSize=32m")
                .args("max_memory=64g,backend=" + backend)
                .run();

        assertThat(result.assertSuccess().err()).isEmpty();
    }

    static final class Squeezed {
        private static final long CHUNK = 8 * MIB;

        public static void main(String[] args) {
            Umem umem = Allocators.open(args[0]);
            Holdings held = new Holdings(umem);
            held.alloc(100, 1000);
            assertThat(umem.alloc(2 * GIB)).isEqualTo(NULL);

            Deque<Long> chunks = fill(umem);
            int first = chunks.size();
            assertThat(first * CHUNK).isBetween(GIB / 2, 2 * GIB);
            held.exhaust(100 * KIB);
            held.exhaust(3000);
            assertSound(umem);

            umem.setNofailCallback(() -> {
                umem.free(chunks.remove(), CHUNK);
                return NofailAction.RETRY;
            });
            held.add(Stamped.of(umem, umem.alloc(MIB, NOFAIL), MIB));
            held.check();

            // What was freed in pieces serves one block, with no reap in between.
            held.freeAll();
            chunks.forEach(chunk -> umem.free(chunk, CHUNK));
            long whole = umem.alloc(first * CHUNK * 3 / 4);
            assertThat(whole).isNotEqualTo(NULL);
            umem.free(whole, first * CHUNK * 3 / 4);
            closeEmpty(umem);
        }

        /** Touches nothing, since it is addresses that are short. */
        private static Deque<Long> fill(Umem umem) {
            Deque<Long> chunks = new ArrayDeque<>();
            for (long chunk; (chunk = umem.alloc(CHUNK)) != NULL; ) {
                chunks.add(chunk);
            }
            assertThat(chunks).doesNotHaveDuplicates();
            return chunks;
        }
    }
}
