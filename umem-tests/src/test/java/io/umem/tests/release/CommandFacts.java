package io.umem.tests.release;

import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The facts of a command line: its commands, their flags and their arguments. */
final class CommandFacts {
    private CommandFacts() {}

    /** Takes a class with picocli's annotations. */
    static Facts survey(Class<?> command) {
        Facts facts = new Facts();
        CommandSpec spec = new CommandLine(command).getCommandSpec();
        addCommand(spec.name(), spec, facts);
        return facts;
    }

    private static void addCommand(String subject, CommandSpec command, Facts facts) {
        facts.add(subject);
        for (OptionSpec option : command.options()) {
            for (String name : option.names()) {
                addArgument(subject, name, option, facts);
            }
        }
        for (PositionalParamSpec parameter : command.positionalParameters()) {
            addArgument(subject, "argument " + parameter.index().min(), parameter, facts);
        }
        command.subcommands()
                .forEach((name, subcommand) -> addCommand(subject + " " + name, subcommand.getCommandSpec(), facts));
    }

    private static void addArgument(String command, String name, ArgSpec argument, Facts facts) {
        String subject = command + " " + name;
        facts.add(subject);
        if (argument.required()) {
            facts.demand(command, name);
        }
        if (argument.isOption() && argument.arity().min() > 0) {
            facts.demand(subject, "a value");
        }
        if (argument.arity().max() > 0) {
            facts.add(subject, "takes a value");
        }
        if (argument.isMultiValue()) {
            facts.add(subject, "may repeat");
        }
        if (!argument.splitRegex().isEmpty()) {
            facts.add(subject, "is split at " + argument.splitRegex());
        }
        if (argument.completionCandidates() != null) {
            argument.completionCandidates()
                    .forEach(choice -> facts.add(subject, "may be " + choice.toLowerCase(Locale.ROOT)));
        }
    }
}
