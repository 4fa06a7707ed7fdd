package io.umem.vmem.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.UmemException.Kind;
import io.umem.vmem.Constraints;
import io.umem.vmem.Fit;
import io.umem.vmem.Vmem;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random runs of good and bad calls, each compared with the plain model. */
class VmemPropertiesTest {

    @Property(seed = "1", tries = 8)
    void instantFit(@ForAll long seed) {
        new Trial(seed, false, 0, Fit.INSTANT).play();
    }

    @Property(seed = "2", tries = 8)
    void bestFit(@ForAll long seed) {
        new Trial(seed, false, 0, Fit.BEST).play();
    }

    @Property(seed = "3", tries = 8)
    void firstFit(@ForAll long seed) {
        new Trial(seed, false, 0, Fit.FIRST).play();
    }

    @Property(seed = "4", tries = 8)
    void nextFit(@ForAll long seed) {
        new Trial(seed, false, 0, Fit.NEXT).play();
    }

    @Property(seed = "5", tries = 12)
    void mixedFits(@ForAll long seed) {
        new Trial(seed, false, 0, Fit.values()).play();
    }

    @Property(seed = "6", tries = 24)
    void constraints(@ForAll long seed) {
        new Trial(seed, true, 0, Fit.values()).play();
    }

    @Property(seed = "7", tries = 16)
    void quantumCachesFailOnlyWhenNothingFitsAndCatchEveryBadFree(@ForAll long seed) {
        new Trial(seed, true, 4, Fit.INSTANT).play();
    }

    @Property(seed = "8", tries = 16)
    void importsHaveRoomAndGoBackAsSoonAsTheyAreFree(@ForAll long seed) {
        Random random = new Random(seed);
        long quantum = 1L << random.nextInt(4);
        Vmem parent = Vmem.builder("parent")
                .quantum(1L << random.nextInt(5))
                .span(48, 1 << 24)
                .fit(Arenas.anyFit(random))
                .build();
        Vmem child = Vmem.builder("child")
                .quantum(quantum)
                .source(parent)
                .importSize(random.nextLong(2) * 40 * quantum)
                .quantumCacheMax(random.nextLong(2) * 4 * quantum)
                .build();
        Model model = new Model(quantum);
        for (int step = 0; step < 300 || !model.held.isEmpty(); step++) {
            if (step < 300 && (model.held.isEmpty() || random.nextBoolean())) {
                long size = random.nextLong(1, 9) * quantum;
                Constraints where = random.nextBoolean() ? Constraints.NONE : shape(random, quantum, size);
                long address = child.alloc(size, where, random.nextBoolean() ? Fit.INSTANT : Arenas.anyFit(random));
                assertThat(address).isNotEqualTo(Vmem.FAILED);
                model.spans.clear();
                parent.walk().stream()
                        .filter(Vmem.Extent::allocated)
                        .forEach(e -> model.spans.put(e.address(), e.size()));
                model.allocated(address, size, where, Fit.INSTANT);
            } else {
                long address = model.anyHeld(random);
                child.free(address, model.held.remove(address));
            }
            model.spans
                    .entrySet()
                    .removeIf(span -> model.held
                            .subMap(span.getKey(), span.getKey() + span.getValue())
                            .isEmpty());
            assertThat(parent.allocatedSize()).isEqualTo(child.totalSize()).isEqualTo(Model.sum(model.spans));
            assertThat(Arenas.verify(child)).isEmpty();
        }
        assertThat(parent.allocatedSize()).isZero();
    }

    /** Returns a random alignment, phase and boundary that some address can meet. */
    private static Constraints shape(Random random, long quantum, long size) {
        long alignment = Math.max(1, (quantum << random.nextInt(7)) / 2);
        long phase = random.nextLong(alignment) & -quantum;
        long boundary = quantum << random.nextInt(7);
        return Constraints.NONE
                .alignedTo(alignment, phase)
                .notCrossing(phase % boundary + size <= boundary ? boundary : 0);
    }

    private static final class Trial {
        private static final int QUANTA = 600;

        private final Random random;
        private final boolean constrained;
        private final Fit[] fits;
        private final long quantum;
        private final long origin;
        private final Model model;
        private final Vmem arena;

        Trial(long seed, boolean constrained, int cachedQuanta, Fit... fits) {
            this.random = new Random(seed);
            this.constrained = constrained;
            this.fits = fits;
            this.quantum = new long[] {1, 8, 4096, 1L << 40}[random.nextInt(4)];
            // Half of the runs end at the very top, where careless arithmetic overflows.
            this.origin = random.nextBoolean() ? 0 : (Long.MAX_VALUE & -quantum) - QUANTA * quantum;
            this.model = new Model(quantum);
            this.arena = Vmem.builder("modelled")
                    .quantum(quantum)
                    .fit(fits[0])
                    .quantumCacheMax(cachedQuanta * quantum)
                    .build();
        }

        void play() {
            add(0, 130);
            add(250, QUANTA - 250);
            for (int step = 0; step < 600; step++) {
                if (step == 200) {
                    add(130, 97);
                }
                int dice = random.nextInt(100);
                if (model.held.isEmpty() || dice < (step % 300 < 200 ? 65 : 25)) {
                    alloc();
                } else if (dice < 94) {
                    long address = model.anyHeld(random);
                    free(address, model.held.get(address) - random.nextLong(quantum));
                } else {
                    free(anyAddress() & (random.nextBoolean() ? -quantum : -1), random.nextLong(5) * quantum);
                }
                assertThat(arena.allocatedSize()).isEqualTo(Model.sum(model.held));
                if (step % 10 == 0) {
                    assertThat(Arenas.verify(arena)).isEmpty();
                }
                if (step % 100 == 99) {
                    assertThat(arena.walk()).isEqualTo(model.extents());
                    assertThat(arena.freeSize()).isEqualTo(Model.sum(model.spans) - Model.sum(model.held));
                }
            }
        }

        private void add(long start, long quanta) {
            arena.add(origin + start * quantum, quanta * quantum);
            model.spans.put(origin + start * quantum, quanta * quantum);
        }

        private void alloc() {
            long size = random.nextLong(1, random.nextInt(4) == 0 ? 24 : 8) * quantum;
            long asked = size - random.nextLong(quantum);
            Fit fit = fits[random.nextInt(fits.length)];
            Constraints where = Constraints.NONE;
            if (constrained && random.nextBoolean()) {
                where = shape(random, quantum, size);
            }
            if (constrained && random.nextInt(3) == 0) {
                long min = random.nextBoolean() ? anyAddress() : 0;
                long max = random.nextBoolean() ? anyAddress() : Long.MAX_VALUE;
                where = where.within(min, Math.max(min + 1, max));
            }
            long address;
            if (where.equals(Constraints.NONE)) {
                address = fit == fits[0] ? arena.alloc(asked) : arena.alloc(asked, fit);
            } else {
                address = fit == fits[0] ? arena.alloc(asked, where) : arena.alloc(asked, where, fit);
            }
            model.allocated(address, size, where, fit);
        }

        private void free(long address, long size) {
            assertThat(arena.contains(address)).isEqualTo(Model.covers(model.spans, address));
            Kind fault = model.faultOf(address, size);
            if (fault == null) {
                arena.free(address, size);
                model.held.remove(address);
            } else {
                Arenas.assertBadFree(arena, address, size, fault);
            }
        }

        private long anyAddress() {
            return origin + random.nextLong(QUANTA * quantum);
        }
    }
}
