#include "regex/program.h"

typedef struct {
    ns_program *program;
    size_t max_steps;
} builder;

static uint32_t add_step(builder *job, ns_expr expr, uint32_t next, uint32_t other) {
    NS_PUSH(*job->program, (ns_step){expr, next, other});
    return (uint32_t)job->program->count - 1;
}

static bool is_full(const builder *job) {
    return job->program->count > job->max_steps;
}

static uint32_t unroll(builder *job, ns_expr expr, uint32_t next);

/* Each optional copy leaves straight for `next`, which keeps the edges linear in the count. */
static uint32_t unroll_repeat(builder *job, ns_expr repeat, uint32_t next) {
    uint32_t first = next, required = repeat->min;
    if (repeat->max == NS_UNBOUNDED) {
        uint32_t loop = add_step(job, NULL, next, next);
        uint32_t body = unroll(job, repeat->parts[0], loop);
        job->program->at[loop].next = body;
        first = required ? body : loop;
        required -= required > 0;
    } else {
        for (uint32_t i = repeat->min; i < repeat->max && !is_full(job); i++)
            first = add_step(job, NULL, unroll(job, repeat->parts[0], first), next);
    }
    for (uint32_t i = 0; i < required && !is_full(job); i++)
        first = unroll(job, repeat->parts[0], first);
    return first;
}

/* Works from the end backwards, so that branches share what follows them. */
static uint32_t unroll(builder *job, ns_expr expr, uint32_t next) {
    if (is_full(job))
        return NS_STEP_DONE;
    uint32_t first = next;
    switch (expr->kind) {
    case NS_EXPR_SEQUENCE:
        for (size_t i = expr->count; i-- > 0;)
            first = unroll(job, expr->parts[i], first);
        return first;
    case NS_EXPR_CHOICE:
        for (size_t i = expr->count; i-- > 0;) {
            uint32_t branch = unroll(job, expr->parts[i], next);
            first = i + 1 == expr->count ? branch : add_step(job, NULL, branch, first);
        }
        return first;
    case NS_EXPR_REPEAT:
        return unroll_repeat(job, expr, next);
    default:
        return add_step(job, expr, next, next);
    }
}

uint32_t ns_program_build(ns_program *program, ns_expr expr, size_t max_steps) {
    builder job = {program, max_steps};
    uint32_t first = unroll(&job, expr, add_step(&job, NULL, NS_STEP_DONE, NS_STEP_DONE));
    return is_full(&job) ? NS_STEP_DONE : first;
}
