package io.umem.slab.engine;

import io.umem.slab.slabs.TagStore;
import io.umem.slab.slabs.TagTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadCaches;
import io.umem.slab.thread.ThreadTable;

/** {@code lite} with the default size classes: {@link FastUmem}'s hit path, with a tag to set and to check. */
final class LiteUmem extends SlabUmem {
    private final long salt;
    private final ThreadCaches threads;

    /** The page map's words, kept here to save a load. If they are stale, a look-up misses and fetches them again. */
    private long[] tagWords;

    LiteUmem(Engine engine) {
        super(engine);
        threads = engine.threads;
        salt = threads.salt();
        tagWords = engine.pageMap.tagWords();
    }

    @Override
    public long alloc(long size) {
        long handle = ThreadTable.find(salt);
        int key = SizeClasses.defaultKeyOf(size);
        long address = SizeClasses.isSmall(size) ? Bins.pop(handle, key, threads) : 0;
        if (address == 0) {
            return sized.alloc(size);
        }
        long tag = TagTable.tagOfBlock(tagWords, address, TagTable.scramble(key));
        if (tag < 0) {
            return holdSlowly(address, size);
        }
        TagStore.setHeld(tag, true);
        return address;
    }

    @Override
    public void free(long address, long size) {
        int key = SizeClasses.defaultKeyOf(size);
        long[] words = tagWords;
        long tag = TagTable.tagOf(words, TagTable.indexOf(words, address), address, TagTable.scramble(key));
        if (tag < 0
                || !SizeClasses.isSmall(size)
                || !TagStore.isHeld(tag)
                || !Bins.pushTagged(ThreadTable.find(salt), key, address, tag, threads)) {
            freeSlowly(address, size);
        }
    }

    private long holdSlowly(long address, long size) {
        refreshTagWords();
        TagStore.setHeld(sized.cacheOf(size).tagOf(address), true);
        return address;
    }

    private void freeSlowly(long address, long size) {
        refreshTagWords();
        sized.free(address, size);
    }

    @SuppressWarnings("ReferenceEquality") // a needless write would take the line from every other core
    private void refreshTagWords() {
        long[] current = engine().pageMap.tagWords();
        if (tagWords != current) {
            tagWords = current;
        }
    }
}
