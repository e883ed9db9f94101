/* --help and the man page of a tool, both from its table. */
#ifndef NS_CLI_HELP_H
#define NS_CLI_HELP_H

#include "cli/cli.h"

void cli_print_help(const cli_tool *tool);
void cli_print_man_page(const cli_tool *tool);

#endif
