package io.umem.cli.inspect;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.umem.Inspector.Site;
import io.umem.cli.inspect.Answers.Outstanding;
import io.umem.internal.profile.Profile;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Takes one set of answers to {@code outstanding} from another. The result has their shape, so it prints as they do. */
final class Growth {
    private Growth() {}

    /** Returns the later answers with only the sites that grew, and by how much. A new allocator grew from nothing. */
    static List<String> between(List<String> before, List<String> after) {
        Map<List<Object>, JsonObject> sums = new LinkedHashMap<>();
        after.forEach(answer -> add(sums, answer, 1));
        before.forEach(answer -> add(sums, answer, -1));
        return after.stream().map(answer -> withGrowth(answer, sums)).toList();
    }

    private static void add(Map<List<Object>, JsonObject> sums, String text, int sign) {
        JsonObject answer = JsonParser.parseString(text).getAsJsonObject();
        Outstanding read = Answers.read(text, Outstanding.class);
        for (int i = 0; i < read.sites().size(); i++) {
            Site site = read.sites().get(i);
            JsonObject json = answer.getAsJsonArray("sites").get(i).getAsJsonObject();
            if (Profile.counts(site, read.sampled())) {
                json.addProperty("blocks", 0);
                json.addProperty("bytes", 0);
                JsonObject sum = sums.computeIfAbsent(List.of(answer.get("id"), site.cache(), site.stack()), _ -> json);
                sum.addProperty("blocks", sum.get("blocks").getAsLong() + sign * site.blocks());
                sum.addProperty("bytes", bytesOf(sum) + sign * site.bytes());
            }
        }
    }

    private static String withGrowth(String text, Map<List<Object>, JsonObject> sums) {
        JsonObject answer = JsonParser.parseString(text).getAsJsonObject();
        JsonElement id = answer.get("id");
        JsonArray grown = new JsonArray();
        sums.entrySet().stream()
                .filter(sum -> sum.getKey().getFirst().equals(id) && bytesOf(sum.getValue()) > 0)
                .map(Map.Entry::getValue)
                .sorted(Comparator.comparingLong(Growth::bytesOf).reversed())
                .forEach(grown::add);
        answer.add("sites", grown);
        return ascii(answer.toString());
    }

    private static long bytesOf(JsonObject site) {
        return site.get("bytes").getAsLong();
    }

    /** The MXBean's JSON is printable ASCII, and so is this. */
    private static String ascii(String json) {
        StringBuilder text = new StringBuilder();
        json.chars().forEach(c -> text.append(c > '~' ? "\\u%04x".formatted(c) : Character.toString(c)));
        return text.toString();
    }
}
