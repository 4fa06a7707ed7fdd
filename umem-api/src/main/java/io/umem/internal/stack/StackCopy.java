package io.umem.internal.stack;

import io.umem.internal.os.ThreadStack;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.ThreadLocalRandom;

/** A copy of the outermost 64 KiB of one thread's stack, or of a part of that. A higher index is further out. */
final class StackCopy {
    private static final int MAX_WORDS = 8192;

    /** As {@link ThreadStack#copy}. */
    interface Source {
        void copy(long address, MemorySegment into, long mark);
    }

    private final Source stack;
    private final long[] words;

    /** The address of word 0. */
    private final long origin;

    /** Differs for each copy, so that the marks left on the stack by earlier ones mislead no one. */
    private long mark = ThreadLocalRandom.current().nextLong();

    /** The words last copied, which are mostly the next too. */
    private MemorySegment target;

    StackCopy(ThreadStack stack) {
        this(stack::copy, stack.base(), stack.readableBytes());
    }

    StackCopy(Source stack, long base, long readableBytes) {
        this.stack = stack;
        words = new long[(int) Math.min(MAX_WORDS, readableBytes / Long.BYTES)];
        target = MemorySegment.ofArray(words);
        origin = base - (long) words.length * Long.BYTES;
    }

    /** Copies some of the words anew. The others stay as an earlier copy left them. */
    void take(int from, int to) {
        long offset = (long) from * Long.BYTES;
        long bytes = (long) (to - from) * Long.BYTES;
        if (target.address() != offset || target.byteSize() != bytes) {
            target = MemorySegment.ofArray(words).asSlice(offset, bytes);
        }
        stack.copy(origin + offset, target, ++mark);
    }

    int length() {
        return words.length;
    }

    long word(int index) {
        return words[index];
    }

    /** Tells whether the last copy's marks follow a word, as they do the innermost. */
    boolean isMarked(int index) {
        return words[index + 1] == mark && words[index + 2] == ~mark;
    }

    /** Returns the lowest index in a range that {@link #isMarked}, or -1. */
    int firstMarked(int from, int to) {
        for (int index = from; index + 2 < to; index++) {
            if (isMarked(index)) {
                return index;
            }
        }
        return -1;
    }

    /** Returns the index of the word at an address, or -1 if there is none. */
    int indexOf(long address) {
        long index = (address - origin) >>> 3;
        return index < words.length ? (int) index : -1;
    }
}
