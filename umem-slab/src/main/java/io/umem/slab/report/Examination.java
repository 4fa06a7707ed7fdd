package io.umem.slab.report;

import io.umem.Inspector.Site;
import io.umem.UmemStats;
import io.umem.internal.profile.Profile;
import io.umem.slab.monitor.Occupancy;
import java.util.List;

/**
 * All that a report says of one allocator.
 *
 * @param options a line for each list that has items in effect
 * @param sampled whether the sites' stacks come from samples
 * @param faults the messages of the damage that is there now
 * @param earlierErrors the messages of the errors before that, oldest first
 * @param checksOff the kinds of damage that could not be looked for
 */
public record Examination(
        int id,
        String name,
        List<String> options,
        UmemStats stats,
        Occupancy map,
        List<? extends Site> sites,
        boolean sampled,
        List<String> faults,
        List<String> earlierErrors,
        List<String> checksOff) {

    /** Returns what tells an allocator from the others of its process: its name, or else its id. */
    public static String label(int id, String name) {
        return name.isEmpty() ? Integer.toString(id) : name;
    }

    String title() {
        return "Allocator " + id + (name.isEmpty() ? "" : " (" + name + ")");
    }

    Profile profile() {
        return Profile.of(label(id, name), sites, sampled);
    }

    public boolean isHealthy() {
        return faults.isEmpty() && earlierErrors.isEmpty();
    }
}
