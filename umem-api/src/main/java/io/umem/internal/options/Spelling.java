package io.umem.internal.options;

import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds what a misspelt word was meant to be. */
final class Spelling {
    /** No valid word is this long, so reading further would only cost time. */
    private static final int LONGEST = 64;

    private Spelling() {}

    /** Returns the first of the candidates that takes the fewest edits, or null if none is close. */
    static @Nullable String nearest(String word, Collection<String> candidates) {
        String start = word.substring(0, Math.min(word.length(), LONGEST)).toLowerCase(Locale.ROOT);
        String nearest = null;
        int least = Math.clamp(start.length() / 3, 1, 3) + 1;
        for (String candidate : candidates) {
            // A word that was cut short is nearer than its count of missing letters says.
            int distance = start.length() >= 3 && candidate.startsWith(start) ? 1 : distance(start, candidate);
            if (distance < least && distance < candidate.length() - 1) {
                least = distance;
                nearest = candidate;
            }
        }
        return nearest;
    }

    /**
     * Returns whether {@code typed} is one edit from {@code name}. Names in a series, such as {@code pool1} and {@code
     * pool2} or {@code shard-a} and {@code shard-b}, differ on purpose, and so do very short ones.
     */
    static boolean isSlipFor(String typed, String name) {
        if (name.length() < 3 || name.length() > LONGEST || typed.length() > LONGEST || distance(typed, name) != 1) {
            return false;
        }
        boolean lastLetter = typed.length() == name.length() && typed.regionMatches(0, name, 0, name.length() - 1);
        return !lastLetter && !typed.replaceAll("\\d", "").equals(name.replaceAll("\\d", ""));
    }

    /** Counts insertions, deletions, substitutions and swaps of neighbours. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int best = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                best = Math.min(best, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    best = Math.min(best, edits[i - 2][j - 2] + 1);
                }
                edits[i][j] = best;
            }
        }
        return edits[a.length()][b.length()];
    }
}
