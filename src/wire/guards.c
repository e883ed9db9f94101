#include "wire/guards.h"

#include <assert.h>
#include <netinet/in.h>
#include <string.h>

#include "wire/guard_table.h"
#include "wire/pieces.h"
#include "wire/services.h"

/* Merging at every need would take quadratic time. */
enum { UNMERGED_RANGES = 4096 };

typedef struct ns_guarded_ports {
    ns_ranges either, target;
} guarded_ports;

static void add_ports(ns_ranges *all, ns_ranges more) {
    ns_ranges_append(all, &more);
    if (all->count % UNMERGED_RANGES < more.count)
        ns_ranges_merge(all);
}

void ns_guards_need(ns_guards *guards, ns_guard_need need) {
    ns_pool pool = {0};
    ns_ranges either = ns_scopes_ports(&pool, need.scopes);
    for (const char *name = need.names; *(name += strspn(name, " ")); name += strcspn(name, " ")) {
        char *key =
            ns_format("%.*s %s", (int)strcspn(name, " "), name, need.argument ? need.argument : "");
        uint32_t index = ns_intern(&guards->names, key, strlen(key));
        free(key);
        if (index == guards->ports.count)
            NS_PUSH(guards->ports, (guarded_ports){.either = {0}});
        add_ports(&guards->ports.at[index].either, either);
        for (size_t i = 0; i < need.scopes.count; i++)
            add_ports(&guards->ports.at[index].target, need.scopes.at[i].of[NS_SCOPE_TARGET_PORT]);
    }
    ns_pool_free(&pool);
}

void ns_guards_free(ns_guards *guards) {
    for (size_t i = 0; i < guards->ports.count; i++) {
        free(guards->ports.at[i].either.at);
        free(guards->ports.at[i].target.at);
    }
    free(guards->ports.at);
    ns_interner_free(&guards->names);
}

typedef struct {
    ns_patterns *patterns;
    ns_signs *signs;
    ns_pool pool;
    ns_ranges target_ports;   /* of the guard at hand */
    uint32_t repeated_header; /* the rule for all of those, once there is one */
} installer;

static uint32_t add_rule(const installer *job, const char *name, const char *about) {
    char *id = ns_format(NS_GUARD_PREFIX "%s", name);
    uint32_t rule = ns_nfa_add_rule(job->signs->all, id, about);
    free(id);
    return rule;
}

static void add_pattern(const installer *job, uint32_t rule, ns_scopes scopes,
                        const ns_nfa *pattern, bool may_be_cut) {
    double odds;
    ns_nfa *cut = may_be_cut ? ns_in_segments(pattern, &odds) : NULL;
    ns_signs_add(job->signs, rule, (ns_sign){scopes, cut ? cut : pattern});
    ns_nfa_free(cut);
}

static void add_row(installer *job, uint32_t rule, const ns_guard_row *row, ns_scopes scopes) {
    ns_pool *pool = &job->pool;
    if (row->ports || row->any_port)
        scopes = ns_every_packet(pool);
    if (row->ports)
        scopes = ns_scopes_on_either_port(pool, scopes, ns_listed_numbers(pool, row->ports));
    if (row->to_target)
        scopes =
            ns_scopes_where(pool, ns_every_packet(pool), NS_SCOPE_TARGET_PORT, job->target_ports);
    ns_byteset flags = {{0}};
    for (unsigned value = 0; value < 256; value++)
        if ((value & row->tcp_flags) == row->tcp_flags)
            ns_byteset_add(&flags, value);
    scopes = ns_scopes_where(pool, scopes, NS_SCOPE_FLAGS_OR_TYPE, ns_ranges_of_bytes(pool, flags));
    scopes = ns_scopes_over(pool, scopes, row->udp ? IPPROTO_UDP : IPPROTO_TCP);
    ns_nfa *made = row->make ? row->make(job->patterns) : NULL;
    add_pattern(job, rule, scopes, made ? made : ns_pattern(job->patterns, row->pattern),
                row->may_be_cut);
    ns_nfa_free(made);
}

static void add_listed(installer *job, const char *name, ns_scopes scopes) {
    uint32_t rule = UINT32_MAX;
    const ns_guard_row *row;
    for (size_t i = 0; (row = ns_guard_row_at(i)); i++)
        if (strcmp(row->name, name) == 0) {
            rule = row->about ? add_rule(job, name, row->about) : rule;
            add_row(job, rule, row, scopes);
        }
    assert(rule != UINT32_MAX);
}

static void add_repeated(installer *job, const char *header, ns_scopes scopes) {
    if (job->repeated_header == UINT32_MAX)
        job->repeated_header =
            add_rule(job, NS_REPEATED_HEADER, "an HTTP header twice, whose values the IDS joins");
    char *pattern = ns_format("(?:%s|%s).*\n(?i:%s):.*\n(?i:%s):", NS_REQUEST_START,
                              NS_RESPONSE_START, header, header);
    add_pattern(job, job->repeated_header, ns_scopes_over(&job->pool, scopes, IPPROTO_TCP),
                ns_pattern(job->patterns, pattern), false);
    free(pattern);
}

static void add_greeting(installer *job, uint32_t rule, const ns_wire_service *service,
                         const char *greeting, ns_scopes scopes) {
    const ns_nfa *pattern = ns_pattern(job->patterns, greeting);
    if (service->tcp)
        add_pattern(job, rule, ns_scopes_over(&job->pool, scopes, IPPROTO_TCP), pattern, true);
    if (service->udp)
        add_pattern(job, rule, ns_scopes_over(&job->pool, scopes, IPPROTO_UDP), pattern, false);
}

static void add_elsewhere(installer *job, const char *name, ns_scopes scopes) {
    ns_pool *pool = &job->pool;
    const ns_wire_service *service = ns_wire_service_named(name);
    char *id = ns_pool_keep(pool, ns_format("%s-" NS_ELSEWHERE, name));
    char *about = ns_pool_keep(
        pool, ns_format("what may be %s, on another port than %s", name, service->ports));
    uint32_t rule = add_rule(job, id, about);
    ns_ranges foreign =
        ns_other_values(pool, NS_SCOPE_SOURCE_PORT, ns_listed_numbers(pool, service->ports));
    ns_scopes to = ns_scopes_where(pool, scopes, NS_SCOPE_TARGET_PORT, foreign);
    if (service->greeting)
        add_greeting(job, rule, service, service->greeting,
                     service->reply ? to
                                    : ns_scopes_where(pool, to, NS_SCOPE_SOURCE_PORT, foreign));
    if (service->reply)
        add_greeting(job, rule, service, service->reply,
                     ns_scopes_where(pool, scopes, NS_SCOPE_SOURCE_PORT, foreign));
}

void ns_guards_add(const ns_guards *guards, ns_patterns *patterns, ns_signs *signs) {
    installer job = {patterns, signs, .repeated_header = UINT32_MAX};
    for (uint32_t i = 0; i < guards->ports.count; i++) {
        char *argument =
            ns_pool_keep(&job.pool, ns_copy_string(ns_interner_key(&guards->names, i, NULL)));
        const char *name = strsep(&argument, " ");
        ns_ranges ports = {0}, target = {0};
        ns_ranges_append(&ports, &guards->ports.at[i].either);
        ns_ranges_append(&target, &guards->ports.at[i].target);
        job.target_ports = ns_kept_ranges(&job.pool, target);
        ns_scopes scopes = ns_scopes_on_either_port(&job.pool, ns_every_packet(&job.pool),
                                                    ns_kept_ranges(&job.pool, ports));
        if (strcmp(name, NS_REPEATED_HEADER) == 0)
            add_repeated(&job, argument, scopes);
        else if (strcmp(name, NS_ELSEWHERE) == 0)
            add_elsewhere(&job, argument, scopes);
        else
            add_listed(&job, name, scopes);
    }
    ns_pool_free(&job.pool);
}
