/* Output without an end marker waits in a nameless file, so that a failure leaves none of it. */
#ifndef NS_CLI_HELD_OUTPUT_H
#define NS_CLI_HELD_OUTPUT_H

#include <stdio.h>

FILE *cli_hold_output(void);
/* Copies it to stdout and closes it. */
void cli_release_output(FILE *held);

#endif
