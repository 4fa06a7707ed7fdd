package io.umem.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.umem.cli.console.Subcommand;
import io.umem.cli.console.Table;
import io.umem.internal.EnvironmentReport;
import io.umem.internal.Text;
import io.umem.internal.options.Option;
import io.umem.internal.options.OptionList;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The option table, with the values that the library's own parser reads from this environment. */
@Command(
        name = "options",
        description = {
            "List every option, and show how the environment is read.",
            "The exit status is 1 if UMEM_OPTIONS, UMEM_DEBUG or UMEM_LOGGING holds a bad item."
        })
final class OptionsCommand extends Subcommand {
    @CommandLine.Option(names = "--json", description = "Print the whole answer as JSON.")
    boolean json;

    @CommandLine.Option(
            names = "--allocator",
            paramLabel = "NAME",
            description = "Show the values for the allocator of this name (default: one with no name).")
    String allocator = "";

    @Override
    public Integer call() {
        EnvironmentReport report = EnvironmentReport.of(allocator, System.getenv(), System.getProperties());
        if (json) {
            printJson(report);
        } else {
            printTables(report);
            report.warnings().forEach(warning -> err().println("umem: " + Text.printable(warning)));
        }
        return report.warnings().isEmpty() ? OK : FINDING;
    }

    private void printTables(EnvironmentReport report) {
        for (OptionList list : OptionList.values()) {
            Table table = new Table(list.variable(), "value", "from", "meaning");
            for (EnvironmentReport.Row row : report.rows()) {
                if (row.option().list() == list) {
                    table.add(
                            row.option().usage(),
                            row.value(),
                            row.origin(),
                            row.option().meaning());
                }
            }
            table.print(out());
            out().println();
        }
        out().println("Items are separated by commas. A SIZE may end in k, m, g or t. NAME:item is for one allocator.");
    }

    private void printJson(EnvironmentReport report) {
        JsonArray items = new JsonArray();
        for (EnvironmentReport.Row row : report.rows()) {
            Option option = row.option();
            JsonObject item = new JsonObject();
            item.addProperty("list", option.list().variable());
            item.addProperty("name", option.itemName());
            item.addProperty("usage", option.usage());
            item.addProperty("default", option.defaultText());
            item.addProperty("value", row.value());
            item.addProperty("from", row.origin());
            item.addProperty("meaning", option.meaning());
            items.add(item);
        }
        JsonArray complaints = new JsonArray();
        report.warnings().forEach(complaints::add);
        JsonObject answer = new JsonObject();
        answer.add("items", items);
        answer.add("warnings", complaints);
        out().println(answer);
    }
}
