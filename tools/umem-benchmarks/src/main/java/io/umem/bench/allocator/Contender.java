package io.umem.bench.allocator;

import io.netty.buffer.ByteBufAllocator;
import io.umem.Umem;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The allocators that can be measured. */
public enum Contender {
    UMEM("umem"),
    GLIBC("glibc"),
    JEMALLOC("jemalloc"),
    MIMALLOC("mimalloc"),
    MIMALLOC3("mimalloc3"),
    TCMALLOC("tcmalloc"),
    NETTY_POOLED("netty-pooled"),
    NETTY_ADAPTIVE("netty-adaptive"),
    ARENA("arena"),
    BYTE_BUFFER("bytebuffer"),
    UMEM_NETTY("umem-netty"),
    UMEM_BLOCK("umem-block");

    private final String label;

    Contender(String label) {
        this.label = label;
    }

    public static List<Contender> cPeers() {
        return List.of(MIMALLOC3, TCMALLOC, JEMALLOC, MIMALLOC, GLIBC);
    }

    /** Returns umem and the two fastest C peers, which its speed is judged against. */
    public static List<Contender> leaders() {
        return List.of(UMEM, MIMALLOC3, TCMALLOC);
    }

    /** Returns umem and every C peer. */
    public static List<Contender> ofAddresses() {
        return Stream.concat(Stream.of(UMEM), cPeers().stream()).toList();
    }

    /** Finds a contender by its label. */
    public static Contender labelled(String label) {
        for (Contender contender : values()) {
            if (contender.label.equals(label)) {
                return contender;
            }
        }
        throw new IllegalArgumentException("no allocator is called " + label);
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

    /** Makes umem or a C peer, with its default options. */
    public AddressAllocator openForAddresses() {
        if (this == UMEM) {
            return new UmemAddresses(UmemAddresses.settled(Umem.builder()));
        }
        CLibrary library = library().orElse(null);
        if (library == null) {
            throw new IllegalArgumentException(label + " does not deal in addresses");
        }
        return new CAllocator(library);
    }

    /** Makes umem's or one of Netty's own allocators of buffers, with its default options and no leak detection. */
    public ByteBufAllocator openForNetty() {
        return NettyAllocator.forChannels(this);
    }

    /** Makes the allocator, with its default options. */
    public Allocator open() {
        return switch (this) {
            case UMEM, GLIBC, JEMALLOC, MIMALLOC, MIMALLOC3, TCMALLOC -> openForAddresses();
            case NETTY_POOLED -> NettyAllocator.pooled();
            case NETTY_ADAPTIVE -> NettyAllocator.adaptive();
            case UMEM_NETTY -> NettyAllocator.umem();
            case ARENA -> ArenaSlots::new;
            case BYTE_BUFFER -> DirectBufferSlots::new;
            case UMEM_BLOCK -> count -> new BlockSlots(UmemAddresses.settled(Umem.builder()), count);
        };
    }
}
