/* NAME=VALUE arguments for make, whose words reach a recipe's shell unchanged. */
#ifndef NS_CLI_MAKE_VARIABLES_H
#define NS_CLI_MAKE_VARIABLES_H

#include "nfasieve/memory.h"

typedef NS_VECTOR(char *) make_variables;

/* Each appends a word to the variable, or exits on bad input. NULL appends nothing but still sets
 * the variable, so that the environment cannot. */
void make_add_word(make_variables *variables, const char *name, const char *word);
void make_add_path(make_variables *variables, const char *name, const char *path); /* absolute */
void make_add_digest(make_variables *variables, const char *name,
                     const char *path); /* of content */

void make_variables_free(make_variables *variables);

#endif
