package io.umem.slab.debug;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.umem.UmemException;
import io.umem.UmemException.Kind;
import io.umem.internal.Headroom;
import io.umem.slab.debug.BlockRecord.Stage;
import io.umem.slab.sync.Mutex;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every block's record, by address; no two overlap. Whatever ends a block's redzone or free pattern passes through here
 * first, so both can be read under this lock while other threads allocate.
 */
@SuppressWarnings("GuardedBy") // see Mutex
final class Records {
    private static final int GONE_KEPT = 4096;
    private static final int FINDINGS_KEPT = 64;

    private final Mutex lock = new Mutex();

    @GuardedBy("lock")
    private final RecordIndex index = new RecordIndex();

    @GuardedBy("lock")
    private final @Nullable BlockRecord[] gone = new BlockRecord[GONE_KEPT];

    @GuardedBy("lock")
    private int nextGone;

    @GuardedBy("lock")
    private final List<UmemException> findings = new ArrayList<>();

    private volatile boolean hasFindings;

    @GuardedBy("lock")
    private long clock;

    /** Blocks freed up to this time may have lost their patterns unseen, while the Java heap was full, or have been told of. */
    @GuardedBy("lock")
    private long unseenUntil;

    long now() {
        Headroom.ensure();
        lock.lock();
        try {
            return clock;
        } finally {
            lock.unlock();
        }
    }

    /** Returns the record whose memory holds {@code address}. */
    @Nullable
    BlockRecord containing(long address) {
        Headroom.ensure();
        lock.lock();
        try {
            return index.containing(address);
        } finally {
            lock.unlock();
        }
    }

    /** Adds the record of a span that has come from the engine, and that nothing has been written to yet. */
    void add(BlockRecord block) {
        lock.lock();
        try {
            BlockRecord before = index.replace(block);
            if (before != null) {
                supersede(before);
            } else {
                before = displace(block.base, block.end());
                index.add(block);
            }
            if (before != null && before.address == block.address) {
                block.freedBy = before.freedBy;
            }
            block.born = ++clock;
        } finally {
            lock.unlock();
        }
    }

    /** Makes a block busy, and returns false if it was not live. */
    boolean take(BlockRecord block) {
        lock.lock();
        try {
            if (block.stage != Stage.LIVE) {
                return false;
            }
            block.stage = Stage.BUSY;
            block.touched = ++clock;
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Changes the extent of a busy block: before the engine shrinks it, or after the engine has grown it. */
    void reshape(BlockRecord block, Layout layout) {
        lock.lock();
        try {
            long end = block.end();
            if (block.base + layout.span() > end) {
                try {
                    var _ = displace(end, block.base + layout.span());
                } catch (OutOfMemoryError e) {
                    unseenUntil = clock;
                }
            }
            block.layout = layout;
        } finally {
            lock.unlock();
        }
    }

    /** Checks for the last time the free blocks in a range that is about to lose its contents. It never throws. */
    void expire(long from, long to) {
        lock.lock();
        try {
            for (BlockRecord block = index.last(from, to); block != null; block = index.last(from, block.base)) {
                if (block.stage == Stage.FREE) {
                    retire(block);
                }
            }
        } catch (OutOfMemoryError e) {
            unseenUntil = clock;
        } finally {
            lock.unlock();
        }
    }

    /** Checks a freed block for the last time, and keeps its record for a while. It never throws. */
    void expire(BlockRecord block) {
        lock.lock();
        try {
            retire(block);
        } finally {
            lock.unlock();
        }
    }

    /** Forgets a block that was never handed out. */
    void remove(BlockRecord block) {
        lock.lock();
        try {
            index.remove(block);
        } finally {
            lock.unlock();
        }
    }

    /** Returns the damage that has been found and not yet reported, and forgets it. */
    List<UmemException> takeFindings() {
        if (!hasFindings) {
            return List.of();
        }
        lock.lock();
        try {
            List<UmemException> taken = List.copyOf(findings);
            findings.clear();
            hasFindings = false;
            return taken;
        } finally {
            lock.unlock();
        }
    }

    /** Returns all the damage that there is, and changes nothing. */
    List<UmemException> verify() {
        Headroom.ensure();
        lock.lock();
        try {
            return allDamage();
        } finally {
            lock.unlock();
        }
    }

    /** Like {@link #verify}, but what has been done to the blocks that are free by now will not be found again. */
    List<UmemException> takeDamage() {
        Headroom.ensure();
        lock.lock();
        try {
            List<UmemException> damage = allDamage();
            findings.clear();
            hasFindings = false;
            unseenUntil = clock;
            return damage;
        } finally {
            lock.unlock();
        }
    }

    List<BlockRecord> liveSince(long time) {
        Headroom.ensure();
        lock.lock();
        try {
            return index.all()
                    .filter(block -> block.stage == Stage.LIVE && block.born > time)
                    .toList();
        } finally {
            lock.unlock();
        }
    }

    @GuardedBy("lock")
    private void retire(BlockRecord block) {
        check(block);
        block.stage = Stage.GONE;
        BlockRecord oldest = gone[nextGone];
        if (oldest != null) {
            index.remove(oldest);
        }
        gone[nextGone] = block;
        nextGone = (nextGone + 1) % GONE_KEPT;
    }

    @GuardedBy("lock")
    private List<UmemException> allDamage() {
        List<UmemException> faults = new ArrayList<>(findings);
        for (BlockRecord block : index.all().toList()) {
            UmemException damage = switch (block.stage) {
                case LIVE -> block.overrun();
                case QUARANTINED, FREE -> damageSinceFree(block);
                case BUSY, GONE -> null;
            };
            if (damage != null) {
                faults.add(damage);
            }
        }
        return faults;
    }

    /** Checks and drops the records in a range, and returns the lowest of them. */
    @GuardedBy("lock")
    private @Nullable BlockRecord displace(long from, long to) {
        BlockRecord lowest = null;
        for (BlockRecord block = index.last(from, to); block != null; block = index.last(from, block.base)) {
            supersede(block);
            index.remove(block);
            lowest = block;
        }
        return lowest;
    }

    @GuardedBy("lock")
    private void supersede(BlockRecord block) {
        if (block.stage == Stage.FREE) {
            check(block);
        } else if (block.stage != Stage.GONE) {
            note(block.error(Kind.INCONSISTENT, block.address, "was handed out while it was in use"));
        }
        block.stage = Stage.GONE;
    }

    @GuardedBy("lock")
    private void check(BlockRecord freed) {
        try {
            UmemException damage = damageSinceFree(freed);
            if (damage != null) {
                note(damage);
            }
        } catch (OutOfMemoryError e) {
            // The block must go on its way, checked or not.
        }
    }

    @GuardedBy("lock")
    private @Nullable UmemException damageSinceFree(BlockRecord freed) {
        return freed.touched > unseenUntil ? freed.damageSinceFree() : null;
    }

    @GuardedBy("lock")
    private void note(UmemException finding) {
        if (findings.size() < FINDINGS_KEPT) {
            findings.add(finding);
            hasFindings = true;
        }
    }
}
