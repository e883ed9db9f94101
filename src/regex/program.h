/* A plain expression unrolled into Thompson's graph, with empty moves and assertions. */
#ifndef NS_REGEX_PROGRAM_H
#define NS_REGEX_PROGRAM_H

#include "regex/expr.h"

enum { NS_STEP_DONE }; /* the index of the step that ends a match */

typedef struct {
    ns_expr expr;         /* the bytes or the assertion; NULL in a fork and in NS_STEP_DONE */
    uint32_t next, other; /* only a fork has `other` */
} ns_step;

typedef NS_VECTOR(ns_step) ns_program;

/* Fills an empty program and returns the first step. A program is cut short, and then matches
 * more, once it has more than `max_steps` steps. */
uint32_t ns_program_build(ns_program *program, ns_expr expr, size_t max_steps);

#endif
