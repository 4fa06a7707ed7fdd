package io.umem.cli.demo;

import static io.umem.Umem.NULL;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.umem.ObjectCache;
import io.umem.Umem;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemoryLayout.PathElement;
import java.lang.foreign.MemorySegment;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/**
 * A hash table from words to counts that lives outside the Java heap. Its entries are all of one size, so they come
 * from an object cache; the words and the buckets are of any size, so they come from {@code alloc}.
 *
 * <pre>
 * buckets -> | next | hash | count | length | text | -> next entry
 *                                               `-> the word's bytes
 * </pre>
 */
final class WordTable implements AutoCloseable {
    static final MemoryLayout ENTRY = MemoryLayout.structLayout(
            JAVA_LONG.withName("next"),
            JAVA_LONG.withName("hash"),
            JAVA_LONG.withName("count"),
            JAVA_LONG.withName("length"),
            JAVA_LONG.withName("text"));

    private static final long NEXT = offset("next");
    private static final long HASH = offset("hash");
    private static final long COUNT = offset("count");
    private static final long LENGTH = offset("length");
    private static final long TEXT = offset("text");

    private final Umem umem;
    private final ObjectCache entries;
    private long buckets = NULL;
    private long bucketCount;
    private long size;

    WordTable(Umem umem, ObjectCache entries) {
        this.umem = umem;
        this.entries = entries;
    }

    /** Counts {@code word} once more. If that throws {@link OutOfMemoryError}, the table holds what it held before. */
    synchronized void add(MemorySegment word, long hash) {
        if (size == bucketCount) {
            grow();
        }
        for (long entry = read(bucket(hash)); entry != NULL; entry = read(entry + NEXT)) {
            if (read(entry + HASH) == hash && text(entry).mismatch(word) < 0) {
                write(entry + COUNT, read(entry + COUNT) + 1);
                return;
            }
        }
        link(newEntry(word, hash));
        size++;
    }

    /** Visits each word with its count. The segment is a view that must not outlive the table. */
    synchronized void forEach(ObjLongConsumer<MemorySegment> visitor) {
        forEachEntry(buckets, bucketCount, entry -> visitor.accept(text(entry), read(entry + COUNT)));
    }

    synchronized long size() {
        return size;
    }

    /** Frees everything. As in libumem, a block is freed with the size that it was allocated with. */
    @Override
    public synchronized void close() {
        forEachEntry(buckets, bucketCount, entry -> {
            umem.free(read(entry + TEXT), read(entry + LENGTH));
            entries.free(entry);
        });
        umem.free(buckets, bucketCount * Long.BYTES);
        buckets = NULL;
        bucketCount = 0;
        size = 0;
    }

    private long newEntry(MemorySegment word, long hash) {
        long text = umem.alloc(word.byteSize());
        if (text == NULL) {
            throw new OutOfMemoryError("no room for a word of " + word.byteSize() + " bytes");
        }
        long entry = entries.alloc();
        if (entry == NULL) {
            umem.free(text, word.byteSize());
            throw new OutOfMemoryError("no room for another entry");
        }
        umem.segment(text, word.byteSize()).copyFrom(word);
        write(entry + HASH, hash);
        write(entry + COUNT, 1);
        write(entry + LENGTH, word.byteSize());
        write(entry + TEXT, text);
        return entry;
    }

    private void grow() {
        long old = buckets;
        long oldCount = bucketCount;
        long count = Math.max(64, 2 * oldCount);
        long larger = umem.zalloc(count * Long.BYTES); // zeroed, so every chain starts as NULL
        if (larger == NULL) {
            throw new OutOfMemoryError("no room for " + count + " buckets");
        }
        buckets = larger;
        bucketCount = count;
        forEachEntry(old, oldCount, this::link);
        umem.free(old, oldCount * Long.BYTES);
    }

    private void link(long entry) {
        long bucket = bucket(read(entry + HASH));
        write(entry + NEXT, read(bucket));
        write(bucket, entry);
    }

    private void forEachEntry(long array, long count, LongConsumer action) {
        for (long i = 0; i < count; i++) {
            long entry = read(array + i * Long.BYTES);
            while (entry != NULL) {
                long next = read(entry + NEXT); // first, as the action may move or free the entry
                action.accept(entry);
                entry = next;
            }
        }
    }

    private long bucket(long hash) {
        return buckets + (hash & (bucketCount - 1)) * Long.BYTES;
    }

    private MemorySegment text(long entry) {
        return umem.segment(read(entry + TEXT), read(entry + LENGTH));
    }

    private long read(long address) {
        return umem.segment(address, Long.BYTES).get(JAVA_LONG, 0);
    }

    private void write(long address, long value) {
        umem.segment(address, Long.BYTES).set(JAVA_LONG, 0, value);
    }

    private static long offset(String field) {
        return ENTRY.byteOffset(PathElement.groupElement(field));
    }
}
