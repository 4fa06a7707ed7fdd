package io.umem.tests.contract;

import static io.umem.tests.contract.Allocators.MIB;

import io.umem.Umem;
import io.umem.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Locale;
import java.util.stream.Stream;

/** A covering set of configurations: each source of memory meets each fit, each depth of caching and some debugging. */
public enum Setup {
    SBRK("backend=sbrk", ""),
    MMAP_BEST("backend=mmap,allocator=best", ""),
    REGION_FIRST("allocator=first", ""),
    SBRK_NEXT_NO_THREAD_CACHE("backend=sbrk,allocator=next,perthread_cache=0", ""),
    REGION_BEST_NO_THREAD_CACHE("allocator=best,perthread_cache=0,concurrency=1", ""),
    MMAP_FIRST_NO_MAGAZINES("backend=mmap,allocator=first,nomagazines", ""),
    SBRK_BEST_LITE("backend=sbrk,allocator=best,concurrency=7", "lite"),
    REGION_LITE_NO_MAGAZINES("allocator=instant,nomagazines", "lite"),
    MMAP_NEXT_SAMPLED("backend=mmap,allocator=next", "sample=64k"),
    REGION_NEXT_GUARDS("allocator=next", "guards"),
    MMAP_AUDIT_NO_THREAD_CACHE("backend=mmap,perthread_cache=0", "default"),
    SBRK_FIRST_QUARANTINE("backend=sbrk,allocator=first", "guards,quarantine=1m"),
    SBRK_FIREWALL_NO_MAGAZINES("backend=sbrk,nomagazines", "firewall=16k");

    /** For {@code @MethodSource}: the setups in which blocks have no redzone, and are not filled or held back. */
    static final String UNGUARDED = "io.umem.tests.contract.Setup#unguarded";

    /** For {@code @MethodSource}: those of them that also keep freed buffers constructed. */
    static final String CACHING = "io.umem.tests.contract.Setup#caching";

    /** For {@code @MethodSource}: the setups whose backend can drop single pages. */
    static final String PURGING = "io.umem.tests.contract.Setup#purging";

    /**
     * One allocator after another uses it, so it is as dirty as a user's region may be. It starts off a page boundary,
     * and its first whole page lies where the heap's 16 KiB units fit worst.
     */
    private static final MemorySegment REGION =
            Arena.global().allocate(64 * MIB, 16 * 1024).fill((byte) 0x5A).asSlice(8192 + 100);

    private final String options;
    private final String debug;

    Setup(String options, String debug) {
        this.options = options;
        this.debug = debug;
    }

    static Stream<Setup> unguarded() {
        return Stream.of(values()).filter(setup -> !setup.isGuarded());
    }

    static Stream<Setup> caching() {
        return unguarded().filter(Setup::hasMagazines);
    }

    static Stream<Setup> purging() {
        return Stream.of(values()).filter(setup -> !setup.isRegion());
    }

    /** Returns a builder. Of the allocators on a region, only one may be open at a time. */
    public Umem.Builder builder() {
        Umem.Builder builder = Allocators.builder(options).debug(debug);
        if (debug.equals("default")) {
            builder.logging("transaction,contents,fail,slab");
        }
        return isRegion() ? builder.backend(Backend.of(REGION)) : builder;
    }

    /** Returns a source of memory of this setup's kind. */
    public Backend newBackend() {
        return isRegion() ? Backend.of(REGION) : Allocators.backend(backendName());
    }

    String backendName() {
        return name().substring(0, name().contains("_") ? name().indexOf('_') : name().length())
                .toLowerCase(Locale.ROOT);
    }

    boolean isRegion() {
        return backendName().equals("region");
    }

    boolean isGuarded() {
        return debug.matches("guards.*|default|firewall.*");
    }

    boolean hasMagazines() {
        return !options.contains("nomagazines");
    }

    boolean hasThreadCaches() {
        return hasMagazines() && !options.contains("perthread_cache=0");
    }
}
