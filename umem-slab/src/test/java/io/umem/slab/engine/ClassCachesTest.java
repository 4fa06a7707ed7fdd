package io.umem.slab.engine;

import static io.umem.internal.Settings.MAX_CLASS_SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.MallocHeap.SmallBlocks;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The table that takes the hit path from a size to a key. */
class ClassCachesTest extends EngineRig {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneMissInEachClassGivesEverySizeItsKey(boolean malloc) {
        start();
        SmallBlocks rule = malloc ? SmallBlocks.DEFAULT : ClassCaches.NO_SMALL_BLOCKS;
        ClassCaches classes = new ClassCaches(engine, engine.registry.createFamily("test"), "test_", false, rule);
        SizeClasses sizes = engine.sizeClasses;
        IntStream.range(0, sizes.count()).forEach(index -> classes.cacheOf(sizes.size(index)));
        assertThat(LongStream.rangeClosed(Math.max(1, rule.limit()), MAX_CLASS_SIZE)
                        .filter(size -> {
                            char key =
                                    classes.keys[malloc ? ClassCaches.fineEntry(size) : ClassCaches.coarseEntry(size)];
                            Cache cache = engine.registry.withKey(key);
                            return cache == null || cache.shape.size() != sizes.size(sizes.indexOf(size, 1));
                        }))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anAlignedRequestGetsTheFirstClassThatIsAlignedEnough(boolean malloc) {
        start();
        SmallBlocks rule = malloc ? SmallBlocks.DEFAULT : ClassCaches.NO_SMALL_BLOCKS;
        ClassCaches classes = new ClassCaches(engine, engine.registry.createFamily("test"), "test_", false, rule);
        SizeClasses sizes = engine.sizeClasses;
        for (long shift = 4; shift <= 12; shift++) {
            long alignment = 1L << shift;
            assertThat(LongStream.rangeClosed(1, MAX_CLASS_SIZE).filter(size -> {
                        Cache cache = classes.cacheOf(size, alignment);
                        return cache.shape.size() != sizes.size(sizes.indexOf(size, alignment))
                                || cache.shape.alignment() < alignment;
                    }))
                    .as("the sizes that go wrong at an alignment of %d", alignment)
                    .isEmpty();
        }
        assertThat(classes.caches(true)).isEmpty();
    }
}
