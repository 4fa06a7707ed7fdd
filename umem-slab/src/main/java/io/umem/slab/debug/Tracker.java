package io.umem.slab.debug;

import io.umem.Inspector;
import io.umem.UmemException;
import io.umem.internal.Headroom;
import io.umem.internal.MallocHeap;
import io.umem.internal.NativeMemory;
import io.umem.internal.Settings;
import io.umem.slab.debug.BlockRecord.Stage;
import io.umem.slab.engine.Engine;
import io.umem.slab.engine.SlabUmem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a block of any family through its life: padded, filled, recorded, checked and quarantined. */
final class Tracker {
    final Records records;
    final Quarantine quarantine;

    private final SlabUmem bare;
    private final Engine engine;
    private final Logs logs;
    private final Firewall firewall;
    private final boolean guards;
    private final boolean audit;
    private final long maxVerify;

    Tracker(SlabUmem bare, Records records, Logs logs) {
        this.bare = bare;
        this.records = records;
        this.logs = logs;
        engine = bare.engine();
        Settings.Debug debug = engine.settings().debug();
        guards = debug.guards();
        audit = debug.auditFrames() > 0;
        maxVerify = debug.maxVerify();
        firewall = new Firewall(engine.heap(), debug.firewall());
        quarantine = new Quarantine(debug.quarantine(), this::release);
        if (guards) {
            engine.heap().setWipeListener(records::expire); // the last chance to check the patterns of free blocks
        }
        if (quarantine.isOn()) {
            engine.setDrainHook(quarantine::empty);
        }
    }

    boolean hasGuards() {
        return guards;
    }

    /** Returns the layout that a block would get now. */
    Layout layoutOf(long size, long alignment) {
        boolean walled = firewall.covers(size);
        return walled && firewall.hasRoom()
                ? Layout.fenced(size, alignment, engine.heap().pageSize())
                : Layout.unfenced(size, alignment, guards || walled);
    }

    /** Returns a block, or 0. If it throws, the engine has the memory again. */
    long allocate(Family family, long size, long alignment, boolean zeroed) {
        Headroom.ensure();
        Actor caller = audit ? logs.caller() : null;
        Layout layout = family.fixedLayout();
        if (layout == null) {
            layout = layoutOf(size, family.alignmentOf(size, alignment));
        }
        // The engine's zeroing would wipe free patterns before they are checked.
        boolean engineZeroes = zeroed && !guards && layout.span() == size;
        long base = family.obtain(layout.span(), layout.spanAlignment(), engineZeroes);
        if (base == 0) {
            return 0;
        }
        BlockRecord block = null;
        boolean ready = false;
        try {
            block = new BlockRecord(family, layout, base, Home.of(engine.pageMap(), base), caller);
            records.add(block);
            raiseFindings();
            prepare(block, zeroed && !engineZeroes);
            ready = family.construct(block.address);
        } finally {
            if (block == null) {
                family.release(base, layout.span(), layout.spanAlignment());
            } else if (!ready) {
                records.remove(block);
                giveBack(block);
            }
        }
        if (!ready) {
            return 0;
        }
        block.stage = Stage.LIVE;
        logs.allocated(block, caller);
        return block.address;
    }

    /**
     * Frees a block. After an error, the block is still the caller's.
     *
     * @param lastChance whether the caller cannot free it again, so that an overrun must not stop the free
     */
    void free(Family family, long address, long size, long alignment, boolean lastChance) {
        Headroom.ensure();
        Actor caller = audit ? logs.caller() : null;
        BlockRecord block = take(family, address, size, alignment);
        if (block == null) {
            return;
        }
        boolean intact = false;
        try {
            intact = checkRedzone(block);
        } finally {
            if (intact || lastChance) {
                retire(block, caller);
            } else {
                block.stage = Stage.LIVE;
            }
        }
        if (engine.isClosed()) {
            logFindings();
        }
    }

    /** Does the work of {@link MallocHeap#resize} on one of {@code heap}'s blocks. */
    boolean resize(Family family, MallocHeap heap, long address, long size) {
        Headroom.ensure();
        BlockRecord block = take(family, address, Misuse.NO_SIZE, 1);
        if (block == null) {
            return false;
        }
        try {
            Layout old = block.layout;
            boolean walled = firewall.covers(size);
            Layout next = old.isFenced()
                    ? old.resizedBeforeFence(size)
                    : Layout.unfenced(size, old.alignment(), guards || walled);
            if (!checkRedzone(block) || next == null || (walled && !firewall.covers(old.size()))) {
                return size == old.size();
            }
            boolean resized = false;
            try {
                records.reshape(block, next.span() < old.span() ? next : old);
                resized = old.isFenced() || heap.resize(block.base, next.span());
            } finally {
                records.reshape(block, resized ? next : old);
            }
            block.writeRedzone();
            if (resized && guards) {
                Pattern.FRESH.fill(address, old.size(), Math.min(size, maxVerify));
            }
            return resized;
        } finally {
            block.stage = Stage.LIVE;
        }
    }

    /** Returns the live block that a call is about, or reports the mistake and returns null. */
    @Nullable
    BlockRecord find(Family family, long address, long size, long alignment) {
        BlockRecord block = records.containing(address);
        UmemException mistake = block == null || isOutdated(block, address)
                ? Misuse.ofUnknown(bare, family, address)
                : Misuse.of(block, family, address, size, alignment);
        if (mistake != null) {
            engine.faults().report(mistake);
            return null;
        }
        return block;
    }

    /** Reports the damage that has been found in free blocks, the first of it as an error of the present call. */
    void raiseFindings() {
        List<UmemException> findings = records.takeFindings();
        if (!findings.isEmpty()) {
            findings.stream().skip(1).forEach(engine.faults()::log);
            engine.faults().report(findings.getFirst());
        }
    }

    void logFindings() {
        records.takeFindings().forEach(engine.faults()::log);
    }

    /** Returns whether the engine has since given this address to a cache that keeps no records. */
    private boolean isOutdated(BlockRecord block, long address) {
        Inspector.BlockInfo now =
                block.stage == Stage.GONE ? bare.inspector().whatis(address).orElse(null) : null;
        return now != null && now.state() == Inspector.State.ALLOCATED;
    }

    private @Nullable BlockRecord take(Family family, long address, long size, long alignment) {
        BlockRecord block = find(family, address, size, alignment);
        if (block != null && !records.take(block)) {
            engine.faults().report(Misuse.alreadyFree(block)); // by another thread, this moment
            return null;
        }
        return block;
    }

    private void prepare(BlockRecord block, boolean zeroed) {
        if (block.layout.isFenced()) {
            block.fenceIsUp = firewall.raise(block.fence());
        }
        block.writeRedzone();
        if (zeroed) {
            NativeMemory.zeroSparingly(block.address, block.size());
        } else if (guards) {
            Pattern.FRESH.fill(block.address, 0, Math.min(block.size(), maxVerify));
        }
    }

    /** Reports an overrun once: the redzone is mended, so that the next attempt succeeds. */
    private boolean checkRedzone(BlockRecord block) {
        UmemException overrun = block.overrun();
        if (overrun != null) {
            block.writeRedzone();
            engine.faults().report(overrun);
        }
        return overrun == null;
    }

    private void retire(BlockRecord block, @Nullable Actor caller) {
        block.freedBy = caller;
        boolean quarantined = false;
        try {
            logs.freed(block, caller);
            block.family.destroy(block.address);
            if (guards || quarantine.isOn()) {
                block.seal(Math.min(block.size(), maxVerify));
            }
            if (quarantine.isOn()) {
                block.fenceIsUp =
                        block.fenceIsUp && !firewall.lower(block.fence()); // Live blocks need the fences more.
                Home home = Home.of(engine.pageMap(), block.base);
                Quarantine.Stay stay = new Quarantine.Stay(block, home, block.family.isSmall(block.base));
                block.stage = Stage.QUARANTINED;
                quarantined = quarantine.admit(stay);
            }
        } catch (OutOfMemoryError e) {
            // The block is freed with fewer checks.
        } finally {
            if (quarantined) {
                quarantine.trim();
            } else {
                release(block);
            }
        }
    }

    /** Only under guards does the pattern outlast this, since only then is everything that could wipe it watched. */
    private void release(BlockRecord block) {
        if (guards) {
            block.stage = Stage.FREE;
        } else {
            records.expire(block);
        }
        giveBack(block);
    }

    private void giveBack(BlockRecord block) {
        if (!block.fenceIsUp || firewall.lower(block.fence())) {
            block.family.release(block.base, block.layout.span(), block.layout.spanAlignment());
        }
    }
}
