package io.umem.bench.allocator;

import io.umem.Umem;
import java.util.List;
import java.util.Optional;

/** The allocators that can be measured. */
public enum Contender {
    UMEM("umem"),
    GLIBC("glibc"),
    JEMALLOC("jemalloc"),
    MIMALLOC("mimalloc"),
    TCMALLOC("tcmalloc"),
    NETTY_POOLED("netty-pooled"),
    NETTY_ADAPTIVE("netty-adaptive"),
    ARENA("arena"),
    BYTE_BUFFER("bytebuffer"),
    UMEM_NETTY("umem-netty"),
    UMEM_BLOCK("umem-block"),
    CAS_SKETCH("cas-sketch");

    private final String label;

    Contender(String label) {
        this.label = label;
    }

    public static List<Contender> cPeers() {
        return List.of(GLIBC, JEMALLOC, MIMALLOC, TCMALLOC);
    }

    /** Returns the name that tables and the command line use. */
    public String label() {
        return label;
    }

    public Optional<CLibrary> library() {
        return cPeers().contains(this) ? Optional.of(CLibrary.valueOf(name())) : Optional.empty();
    }

    public boolean favoursEventLoops() {
        return this == NETTY_POOLED || this == NETTY_ADAPTIVE || this == UMEM_NETTY;
    }

    /** Makes the allocator, with its default options. */
    public Allocator open() {
        return switch (this) {
            case UMEM -> new UmemAllocator(UmemAllocator.settled(Umem.builder()));
            case GLIBC, JEMALLOC, MIMALLOC, TCMALLOC -> new CAllocator(library().orElseThrow());
            case NETTY_POOLED -> NettyAllocator.pooled();
            case NETTY_ADAPTIVE -> NettyAllocator.adaptive();
            case UMEM_NETTY -> NettyAllocator.umem();
            case ARENA -> ArenaSlots::new;
            case BYTE_BUFFER -> DirectBufferSlots::new;
            case UMEM_BLOCK -> count -> new BlockSlots(UmemAllocator.settled(Umem.builder()), count);
            case CAS_SKETCH -> CasSketch::new;
        };
    }
}
