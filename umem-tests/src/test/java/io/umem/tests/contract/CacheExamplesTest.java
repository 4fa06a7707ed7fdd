package io.umem.tests.contract;

import static io.umem.Umem.NULL;
import static io.umem.tests.contract.Allocators.KIB;
import static io.umem.tests.contract.Allocators.tick;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.ObjectCache;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.StructLayout;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The three ways to use an object cache that libumem's manual teaches. */
@ParameterizedClass
@EnumSource(Setup.class)
class CacheExamplesTest extends Contract {
    private static final StructLayout NODE =
            MemoryLayout.structLayout(JAVA_LONG.withName("next"), JAVA_LONG.withName("value"));

    @Test
    void plainObjectsMakeALinkedList() {
        try (ObjectCache nodes = umem.cache("node", NODE).build()) {
            long head = NULL;
            for (long value = 1; value <= 1000; value++) {
                long node = nodes.alloc();
                fields(node).setAtIndex(JAVA_LONG, 0, head);
                fields(node).setAtIndex(JAVA_LONG, 1, value);
                head = node;
            }

            long sum = 0;
            while (head != NULL) {
                long node = head;
                head = fields(node).getAtIndex(JAVA_LONG, 0);
                sum += fields(node).getAtIndex(JAVA_LONG, 1);
                nodes.free(node);
            }

            assertThat(sum).isEqualTo(500_500);
        }
    }

    @Test
    void anObjectWithConstructedStateIsAlwaysHandedOutInIt() {
        AtomicInteger rings = new AtomicInteger();
        // An empty ring is a node that leads to itself and counts no members.
        try (ObjectCache heads = umem.cache("ring", NODE)
                .constructor((buffer, _) -> {
                    buffer.setAtIndex(JAVA_LONG, 0, buffer.address());
                    buffer.setAtIndex(JAVA_LONG, 1, 0);
                    rings.incrementAndGet();
                    return true;
                })
                .destructor(_ -> rings.decrementAndGet())
                .build()) {
            for (int round = 0; round < 3; round++) {
                long[] all = LongStream.generate(heads::alloc).limit(100).toArray();
                for (long head : all) {
                    assertThat(fields(head).toArray(JAVA_LONG)).containsExactly(head, 0);
                    heads.free(head);
                }
                tick(umem);
            }
        }

        assertThat(rings).hasValue(0);
    }

    @Test
    void twoCachesShareCallbacksAndEachObjectOwnsASubordinateBuffer() {
        try (ObjectCache small = withPayload("small", 100);
                ObjectCache large = withPayload("large", 200 * KIB)) {
            for (int round = 0; round < 3; round++) {
                for (int i = 0; i < 10; i++) {
                    for (ObjectCache cache : List.of(small, large)) {
                        long object = cache.alloc();
                        long size = fields(object).getAtIndex(JAVA_LONG, 1);
                        assertThat(size).isEqualTo(cache.equals(small) ? 100 : 200 * KIB);
                        held.add(Stamped.of(umem, fields(object).get(JAVA_LONG, 0), size, _ -> cache.free(object)));
                    }
                }
                held.check();
                held.freeAll();
            }

            umem.reap();

            assertThat(umem.stats().usedBytes()).isZero();
            assertThat(umem.stats().committedBytes()).isZero();
        }
    }

    private ObjectCache withPayload(String name, long payloadSize) {
        return umem.cache(name, NODE)
                .constructor((buffer, flag) -> {
                    long payload = umem.alloc(payloadSize, flag);
                    buffer.setAtIndex(JAVA_LONG, 0, payload);
                    buffer.setAtIndex(JAVA_LONG, 1, payloadSize);
                    return payload != NULL;
                })
                .destructor(buffer -> umem.free(buffer.getAtIndex(JAVA_LONG, 0), payloadSize))
                .build();
    }

    private MemorySegment fields(long node) {
        return umem.segment(node, NODE.byteSize());
    }
}
