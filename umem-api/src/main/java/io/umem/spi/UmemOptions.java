package io.umem.spi;

import java.util.Optional;
import java.util.OptionalLong;

/**
 * The merged items of {@code UMEM_OPTIONS}, from which a backend reads its own. An item that {@link
 * BackendProvider#open} reads is not warned about as unknown. The letter case of a name does not matter.
 */
public interface UmemOptions {
    /** Returns an item's value, which is empty text for an item with no {@code =}, or nothing if it is absent. */
    Optional<String> get(String name);

    /** Returns an item's value as a size such as {@code 64k}, or nothing if it is absent or, with a warning, bad. */
    OptionalLong size(String name);
}
