#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "nfasieve/version.h"

enum { WIDTH = 80, HELP_COLUMN = 26 };

static const cli_option standard_options[] = {
    {.name = "help", .letter = 'h', .help = "show this help"},
    {.name = "version", .help = "show the version"},
    {0},
};

static void print_wrapped(const char *text, int column, int indent) {
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column > indent ? 1 : indent - column, "", length, text);
        for (text += length; *text == ' ' || *text == '\n'; text++)
            if (*text == '\n') {
                putchar('\n');
                column = 0;
            }
    }
    if (column > 0)
        putchar('\n');
}

static char *option_synopsis(const cli_option *option) {
    char letter[] = {'-', option->letter, ',', ' ', '\0'};
    return ns_format("%s--%s%s%s", option->letter ? letter : "", option->name,
                     option->value_name ? " " : "", option->value_name ? option->value_name : "");
}

static void print_options(const cli_option *options) {
    for (; options && options->name; options++) {
        char *synopsis = option_synopsis(options);
        int column = printf("  %s%s", options->letter ? "" : "    ", synopsis);
        free(synopsis);
        if (column > HELP_COLUMN - 2) {
            putchar('\n');
            column = 0;
        }
        print_wrapped(options->help, column, HELP_COLUMN);
    }
}

void cli_print_help(const cli_tool *tool) {
    printf("%s - %s\n\nUsage: %s %s\n\n", tool->name, tool->summary, tool->name, tool->usage);
    print_wrapped(tool->description, 0, 0);
    puts("\nOptions:");
    print_options(tool->options);
    print_options(standard_options);
    puts("\nExample:");
    for (const char *line = tool->example; *line;) {
        int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}

static void print_roff(const char *text) {
    fputs("\\&", stdout);
    for (; *text; text++)
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else if (*text == '\n')
            fputs(text[1] == '\n' ? "\n" : text[1] ? "\n\\&" : "", stdout);
        else
            putchar(*text);
    putchar('\n');
}

static void print_roff_options(const cli_option *options) {
    for (; options && options->name; options++) {
        char *synopsis = option_synopsis(options);
        fputs(".TP\n.B\n", stdout);
        print_roff(synopsis);
        print_roff(options->help);
        free(synopsis);
    }
}

void cli_print_man_page(const cli_tool *tool) {
    printf(".TH %s 1 \"\" \"nfasieve " NS_VERSION "\"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.B %s\n",
           tool->name, tool->name, tool->summary, tool->name);
    print_roff(tool->usage);
    puts(".SH DESCRIPTION");
    print_roff(tool->description);
    puts(".SH OPTIONS");
    print_roff_options(tool->options);
    print_roff_options(standard_options);
    puts(".SH EXIT STATUS\n0 when done, 1 for a negative answer, 2 for bad usage or input.");
    puts(".SH EXAMPLE\n.nf");
    print_roff(tool->example);
    puts(".fi\n.SH SEE ALSO\n.BR nfasieve (7)");
}
