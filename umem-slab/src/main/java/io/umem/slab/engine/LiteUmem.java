package io.umem.slab.engine;

import io.umem.slab.slabs.TagStore;
import io.umem.slab.slabs.TagTable;
import io.umem.slab.thread.Bins;
import io.umem.slab.thread.ThreadTable;

/** {@code lite} with the default size classes: {@link FastUmem}'s hit path, with a tag to set and to check. */
final class LiteUmem extends SlabUmem {
    private final long salt;

    /** The page map's words, kept here to save a load. If they are stale, a look-up misses and fetches them again. */
    private long[] tagWords;

    LiteUmem(Engine engine) {
        super(engine);
        salt = engine.threads.salt();
        tagWords = engine.pageMap.tagWords();
    }

    @Override
    public long alloc(long size) {
        long handle = ThreadTable.find(salt);
        int key = SizeClasses.defaultKeyOf(size);
        long state = Bins.state(handle, key);
        long address = Bins.peek(handle, state);
        if (address == 0 || !SizeClasses.isSmall(size)) {
            return sized.alloc(size);
        }
        if (!Bins.take(handle, key, state)) {
            return sized.confirmAlloc(address, size);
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
        long handle = ThreadTable.find(salt);
        long state = Bins.state(handle, key);
        if (tag < 0 || !SizeClasses.isSmall(size) || !TagStore.isHeld(tag) || !Bins.hasRoom(handle, state)) {
            freeSlowly(address, size);
            return;
        }
        TagStore.setHeld(tag, false);
        if (!Bins.put(handle, key, state, address)) {
            sized.confirmFree(address, size);
        }
    }

    private long holdSlowly(long address, long size) {
        refreshTagWords();
        return sized.cacheOf(size).handOut(address);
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
