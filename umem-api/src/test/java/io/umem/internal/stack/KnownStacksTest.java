package io.umem.internal.stack;

import static org.assertj.core.api.Assertions.assertThat;

import io.umem.internal.os.CodeRange;
import java.lang.foreign.MemorySegment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a made-up stack: a compiled frame from word 300 to 310, under an interpreted one whose pointer is at word 330. */
class KnownStacksTest {
    private static final long ORIGIN = 0x70_0000;
    private static final long COPY_RETURN = 0x1000;

    private final long[] stack = new long[512];
    private final KnownStacks known = new KnownStacks(
            new Jvm(new CodeRange(0x1000, 0x2000), COPY_RETURN),
            new StackCopy(this::copy, addressOf(stack.length), 8L * stack.length));
    private final Throwable walk = new Throwable();
    private int innermost = 300;

    @BeforeEach
    void learnTheStack() {
        System.gc(); // so that no collection comes by itself
        stack[304] = 0x1111; // litter
        stack[305] = 42;
        stack[309] = addressOf(330);
        stack[310] = 0x1200;
        stack[322] = 0x50_0010;
        stack[327] = 0x60_0000;
        stack[329] = addressOf(334);
        stack[331] = 0x1300;
        learn(walk);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            310, 0x1208,   another call from compiled code
            331, 0x1308,   another caller of the first frame
            309, 0x700a60, an interpreted frame of another size
            322, 0x500013, another call from the interpreted method
            327, 0x600100, another method
            304, 0x1112,   litter that might be a return address
            """)
    void aStackIsNewWith(int index, long word, String change) {
        stack[index] = word;
        assertThat(known.find()).as(change).isNull();
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            305, 43,     other data
            305, 0x1400, new litter
            304, 7,      data in place of litter
            299, 0x1400, litter beyond the innermost frame
            """)
    void aStackIsTheSameWith(int index, long word, String change) {
        stack[index] = word;
        assertThat(known.find()).as(change).isSameAs(walk);
    }

    @Test
    void aDeeperStackIsNewThoughTheOldWordsAllRemain() {
        innermost = 100;
        Throwable deeper = new Throwable();
        learn(deeper);

        innermost = 300;
        assertThat(known.find()).isSameAs(walk);
    }

    @Test
    void framesFurtherOutThanWasCopiedAreCompared() {
        stack[310] = 0x1208;
        stack[400] = 0x1500;
        learn(new Throwable());

        stack[400] = 0x1508;
        assertThat(known.find()).isNull();
    }

    @Test
    void aCollectionMayHaveFreedTheCode() {
        System.gc();
        assertThat(known.find()).isNull();
    }

    /** The first miss may only widen the copy. */
    private void learn(Throwable present) {
        assertThat(known.find()).isNull();
        known.learn(present);
        if (known.find() == null) {
            known.learn(present);
        }
        assertThat(known.find()).isSameAs(present);
    }

    private void copy(long address, MemorySegment into, long mark) {
        stack[innermost] = COPY_RETURN;
        stack[innermost + 1] = mark;
        stack[innermost + 2] = ~mark;
        MemorySegment.copy(MemorySegment.ofArray(stack), address - ORIGIN, into, 0, into.byteSize());
    }

    private static long addressOf(int index) {
        return ORIGIN + 8L * index;
    }
}
