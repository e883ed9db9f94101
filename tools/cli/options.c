/* The command line of a tool. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cli/help.h"
#include "nfasieve/version.h"

enum { HELP = 'h', VERSION = 256, MAN_PAGE, FIRST_OWN, MAX_OPTIONS = 64 };

/* What cli_parse hands out lives until exit, and stays reachable from here. */
static NS_VECTOR(const char **) list_storage;

static _Noreturn void usage_error(const cli_tool *tool, const char *problem, const char *word) {
    cli_fail("%s%s%s%s\nUsage: %s %s\nTry '%s --help'.", problem, word ? " '" : "",
             word ? word : "", word ? "'" : "", tool->name, tool->usage, tool->name);
}

static bool find_choice(const char *choices, const char *value, int *index) {
    for (int i = 0; *choices; i++) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(value) && strncmp(choices, value, length) == 0) {
            *index = i;
            return true;
        }
        choices += length + (choices[length] == '|');
    }
    return false;
}

static void set_option(const cli_option *option, const char *value, int argc) {
    if (option->flag)
        *option->flag = true;
    else if (option->text)
        *option->text = value;
    else if (option->list) {
        if (!option->list->at)
            NS_PUSH(list_storage, NS_RESERVE(*option->list, (size_t)argc));
        NS_PUSH(*option->list, value);
    } else if (option->count && !ns_parse_unsigned(value, option->count))
        cli_fail("--%s takes a whole number, not '%s'", option->name, value);
    else if (option->real && (!ns_parse_real(value, option->real) || *option->real < 0))
        cli_fail("--%s takes a number that is not negative, not '%s'", option->name, value);
    else if (option->choice && !find_choice(option->value_name, value, option->choice))
        cli_fail("--%s takes %s, not '%s'", option->name, option->value_name, value);
}

static void handle_standard_option(const cli_tool *tool, int code, const char *word) {
    char letter[] = {'-', (char)optopt, '\0'};
    if (code == ':')
        usage_error(tool, "a value must follow", word);
    if (code == HELP)
        cli_print_help(tool);
    else if (code == MAN_PAGE)
        cli_print_man_page(tool);
    else if (code == VERSION)
        printf("%s (nfasieve) " NS_VERSION "\n", tool->name);
    else
        usage_error(tool, "unknown option", ns_starts_with(word, "--") ? word : letter);
    exit(cli_finish(CLI_DONE));
}

cli_list cli_parse(const cli_tool *tool, int argc, char **argv) {
    cli_start(tool->name);
    struct option longs[MAX_OPTIONS + 4] = {
        {"help", no_argument, NULL, HELP},
        {"version", no_argument, NULL, VERSION},
        {"man-page", no_argument, NULL, MAN_PAGE},
    };
    char shorts[2 * MAX_OPTIONS + 3] = ":h", *next_short = shorts + 2;
    int count = 0;
    for (; tool->options && tool->options[count].name && count < MAX_OPTIONS; count++) {
        const cli_option *option = &tool->options[count];
        longs[count + 3] =
            (struct option){option->name, option->flag ? no_argument : required_argument, NULL,
                            option->letter ? option->letter : FIRST_OWN + count};
        if (option->letter)
            *next_short++ = option->letter;
        if (option->letter && !option->flag)
            *next_short++ = ':';
    }
    for (int code; (code = getopt_long(argc, argv, shorts, longs, NULL)) != -1;) {
        int own = 0;
        while (own < count && longs[own + 3].val != code)
            own++;
        if (own < count)
            set_option(&tool->options[own], optarg, argc);
        else
            handle_standard_option(tool, code, argv[optind - 1]);
    }
    size_t operands = (size_t)(argc - optind);
    if (operands < tool->min_operands)
        usage_error(tool, "an argument is missing", NULL);
    if (operands > tool->max_operands)
        usage_error(tool, "unexpected argument", argv[(size_t)optind + tool->max_operands]);
    return (cli_list){(const char **)argv + optind, operands, operands};
}
