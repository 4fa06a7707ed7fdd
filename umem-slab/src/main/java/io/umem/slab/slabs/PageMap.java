package io.umem.slab.slabs;

import io.umem.internal.Headroom;
import io.umem.slab.heap.Heap;
import io.umem.slab.sync.Mutex;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Leads from an address to its slab or large block. It is a hash table with an entry for each 16 KiB unit in which a
 * block can start, indexed by the low bits of the unit's number. It doubles when two units meet, so a heap whose
 * addresses are close together has no clashes at all. Where spans lie so far apart that it would have to be sparse, it
 * chains them.
 *
 * <p>It is read with no lock. An entry is written before any of its blocks is handed out and cleared after the last has
 * come back, so whoever holds a block sees its entry.
 */
public final class PageMap {
    private static final int MIN_ENTRIES = 256;

    /** The table may grow to this size whatever the size of the heap. */
    private static final int SMALL_ENTRIES = 16 << 10;

    /** Addresses cost nothing, so a heap may have far more of them than the Java heap has room to map. */
    private final long mostEntries = Runtime.getRuntime().maxMemory() / 64;

    private final Mutex lock = new Mutex();
    private final Heap heap;

    /** A table is filled before it is published, and an old one still has the entries of all the blocks then held. */
    private @Nullable Tenant[] table = new Tenant[MIN_ENTRIES];

    /** Two or more tenants that want one entry. It has no blocks, so the hit path leaves them to {@link #find}. */
    static final class Clash extends Tenant {
        final Tenant head;
        volatile Tenant rest;

        Clash(Tenant head, Tenant rest) {
            super(null, 0);
            this.head = head;
            this.rest = rest;
        }
    }

    public PageMap(Heap heap) {
        this.heap = heap;
    }

    /** Returns the entry for an address, which may be that of some other address. */
    public @Nullable Tenant peek(long address) {
        @Nullable Tenant[] entries = table;
        return entries[(int) (address >>> Heap.UNIT_SHIFT) & (entries.length - 1)];
    }

    /** Returns the tenant among whose blocks one may start at {@code address}. */
    public @Nullable Tenant find(long address) {
        Tenant entry = peek(address);
        while (entry instanceof Clash clash) {
            entry = covers(clash.head, address) ? clash.head : clash.rest;
        }
        return entry != null && covers(entry, address) ? entry : null;
    }

    /** Returns the tenant on whose segment {@code address} lies, though that may take a search of the heap. */
    public @Nullable Tenant search(long address) {
        Tenant found = find(address);
        if (found != null) {
            return found;
        }
        Headroom.ensure();
        return (Tenant) heap.ownerAt(address);
    }

    /** Lets go of a table that is far larger than the heap now needs. */
    public void trim() {
        lock.lock();
        try {
            if (table.length >= 4 * maxEntries()) {
                rebuild(maxEntries());
            }
        } finally {
            lock.unlock();
        }
    }

    /** Enters a tenant. If this throws, the caller must still {@link #remove} it. */
    void add(Tenant tenant) {
        lock.lock();
        try {
            while (table.length < maxEntries() && clashes(tenant)) {
                rebuild(2 * table.length);
            }
            enter(table, tenant);
        } finally {
            lock.unlock();
        }
    }

    /** Needs no Java heap. */
    void remove(Tenant tenant) {
        lock.lock();
        for (long unit = firstUnit(tenant), end = endUnit(tenant, table); unit < end; unit++) {
            int index = (int) unit & (table.length - 1);
            table[index] = without(table[index], tenant);
        }
        lock.unlock();
    }

    private static boolean covers(Tenant tenant, long address) {
        return address >= tenant.start() && address < tenant.end();
    }

    @SuppressWarnings("ReferenceEquality")
    private static @Nullable Tenant without(@Nullable Tenant entry, Tenant leaver) {
        if (!(entry instanceof Clash clash)) {
            return entry == leaver ? null : entry;
        }
        Tenant rest = without(clash.rest, leaver);
        if (clash.head == leaver || rest == null) {
            return rest == null ? clash.head : rest;
        }
        clash.rest = rest;
        return clash;
    }

    private boolean clashes(Tenant tenant) {
        for (long unit = firstUnit(tenant), end = endUnit(tenant, table); unit < end; unit++) {
            if (table[(int) unit & (table.length - 1)] != null) {
                return true;
            }
        }
        return false;
    }

    private static void enter(@Nullable Tenant[] entries, Tenant tenant) {
        for (long unit = firstUnit(tenant), end = endUnit(tenant, entries); unit < end; unit++) {
            int index = (int) unit & (entries.length - 1);
            Tenant there = entries[index];
            entries[index] = there == null ? tenant : new Clash(tenant, there);
        }
    }

    private void rebuild(int length) {
        @Nullable Tenant[] fresh = new Tenant[length];
        for (int index = 0; index < table.length; index++) {
            for (Tenant entry = table[index]; entry != null; entry = entry instanceof Clash clash ? clash.rest : null) {
                Tenant tenant = entry instanceof Clash clash ? clash.head : entry;
                if (((int) firstUnit(tenant) & (table.length - 1)) == index) {
                    enter(fresh, tenant);
                }
            }
        }
        VarHandle.storeStoreFence();
        table = fresh;
    }

    private int maxEntries() {
        long wanted = Math.min(4 * (heap.reservedBytes() >>> Heap.UNIT_SHIFT), mostEntries);
        return Math.clamp(Long.highestOneBit(wanted), SMALL_ENTRIES, 1 << 27);
    }

    private static long firstUnit(Tenant tenant) {
        return tenant.start() >>> Heap.UNIT_SHIFT;
    }

    /** A tenant that is longer than the table has each entry once. */
    private static long endUnit(Tenant tenant, @Nullable Tenant[] entries) {
        return Math.min(((tenant.end() - 1) >>> Heap.UNIT_SHIFT) + 1, firstUnit(tenant) + entries.length);
    }
}
