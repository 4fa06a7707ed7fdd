package io.umem.cli.inspect;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonDeserializationContext;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.annotations.SerializedName;
import io.umem.Inspector.Site;
import io.umem.UmemStats;
import io.umem.internal.Settings;
import io.umem.internal.Text;
import io.umem.internal.profile.ExemptSite;
import io.umem.slab.engine.Snapshots;
import io.umem.slab.monitor.HeapExtent.Use;
import io.umem.slab.monitor.Occupancy;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The MXBean's JSON, as records. They are the engine's own where its fields have the JSON's names. A field that an earlier
 * release does not send is null.
 */
final class Answers {
    private static final Gson GSON = new GsonBuilder()
            .registerTypeAdapter(UmemStats.CacheStats.class, readAs(Snapshots.CacheRow.class))
            .registerTypeAdapter(UmemStats.ArenaStats.class, readAs(ArenaFigures.class))
            .registerTypeAdapter(UmemStats.ThreadStats.class, readAs(Snapshots.ThreadRow.class))
            .registerTypeAdapter(Site.class, (JsonDeserializer<Site>) Answers::site)
            .registerTypeAdapter(Occupancy.Cell.class, (JsonDeserializer<Occupancy.Cell>)
                    (json, _, _) -> cell(json.getAsJsonObject()))
            .registerTypeAdapter(StackTraceElement.class, (JsonDeserializer<StackTraceElement>)
                    (json, _, _) -> frame(json.getAsString()))
            .create();

    /** The module or loader, the class, the method, the file and the line, as a stack trace prints them. */
    private static final Pattern FRAME =
            Pattern.compile("(?:([^(]*)/(?!0x))?([^(]*)\\.([^.]*)\\((.*?)(?::(\\d{1,9}))?\\)", Pattern.DOTALL);

    private Answers() {}

    static <T> T read(String json, Class<T> type) {
        return GSON.fromJson(json, type);
    }

    /** Reads a frame back from its text, which is all that the MXBean gives. The result prints as that text. */
    static StackTraceElement frame(String text) {
        Matcher parts = FRAME.matcher(text);
        if (!parts.matches()) {
            return new StackTraceElement(text, "", null, -1);
        }
        int line = parts.group(5) == null ? -1 : Integer.parseInt(parts.group(5));
        return new StackTraceElement(null, parts.group(1), null, parts.group(2), parts.group(3), parts.group(4), line);
    }

    private static Site site(JsonElement json, Type unused, JsonDeserializationContext context) {
        boolean exempt = json.getAsJsonObject().get("exempt") instanceof JsonPrimitive flag && flag.getAsBoolean();
        return context.deserialize(json, exempt ? ExemptSite.class : Snapshots.SiteRow.class);
    }

    /** The address comes as text, and only a slab's cell names a cache. */
    private static Occupancy.Cell cell(JsonObject json) {
        return new Occupancy.Cell(
                WhatisCommand.Address.parse(json.get("address").getAsString()),
                Use.valueOf(json.get("use").getAsString()),
                json.get("cache") instanceof JsonPrimitive cache ? cache.getAsString() : "",
                json.get("usedBytes").getAsLong(),
                json.get("committedBytes").getAsLong());
    }

    private static <T> JsonDeserializer<T> readAs(Class<T> type) {
        return (json, _, context) -> context.deserialize(json, type);
    }

    /** What every answer has. */
    record Identity(
            int id, @SerializedName("name") @Nullable String given) {
        String name() {
            return Objects.requireNonNullElse(given, "");
        }

        /** The global allocator goes by its id alone, as scripts know it. */
        String heading() {
            boolean named = !name().isEmpty() && !name().equals(Settings.GLOBAL);
            return "Allocator " + id + (named ? " (" + Text.printable(name()) + ")" : "") + ": ";
        }
    }

    record Overview(
            @Nullable String mainClass,
            @Nullable String host,
            @Nullable List<String> options,
            String backend,
            long usedBytes,
            long committedBytes,
            long peakCommittedBytes,
            long reservedBytes,
            long maxMemory,
            List<CacheStats> caches,
            List<ArenaStats> arenas,
            List<ThreadStats> threads)
            implements UmemStats {}

    record ArenaFigures(
            String name,
            @SerializedName("source") @Nullable String parent,
            long inUseBytes,
            long totalBytes,
            long allocations,
            long failures)
            implements UmemStats.ArenaStats {
        @Override
        public Optional<String> source() {
            return Optional.ofNullable(parent);
        }
    }

    record Outstanding(boolean sampled, List<Site> sites) {
        Outstanding {
            sampled |= sites.stream().anyMatch(Site::estimated);
        }
    }

    record Verdict(
            List<Finding> faults,
            List<Finding> recentErrors,
            @Nullable List<String> checksOff) {
        List<String> unchecked() {
            return Objects.requireNonNullElse(checksOff, List.of());
        }
    }

    record Finding(String kind, String address, String message) {
        static List<String> messages(List<Finding> faults) {
            return faults.stream().map(Finding::message).toList();
        }
    }

    record Reaped(long committedBytesBefore, long committedBytes, List<Finding> faults) {}

    record LogListing(String log, boolean enabled, List<LogLine> entries) {}

    record LogLine(String operation, String address, long size, String cache, Deed trace, String contents) {}

    record Whatis(@Nullable FoundBlock block) {}

    record FoundBlock(
            String address,
            long size,
            String cache,
            String state,
            @Nullable Deed allocatedBy,
            @Nullable Deed freedBy) {}

    record Deed(long threadId, String threadName, String time, List<StackTraceElement> stack) {}
}
