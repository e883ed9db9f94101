/* The gate against its definition, applied to every pair of frames. */
#include <netinet/in.h>
#include <string.h>

#include "base/random.h"
#include "nfasieve/gate.h"
#include "plan/output.h"
#include "support/layered_frame.h"
#include "support/unit.h"
#include "sweep/sample.h"

enum { FRAMES = 2500, RULES = 3, NO_RULE = RULES, LOOK_BACK_MS = 500, SYN = 2, ACK = 16 };
#define EPOCH_MS INT64_C(1700000000000)

typedef struct {
    ns_frame frame;
    int64_t milliseconds; /* when it really came */
    uint32_t rule;
    ns_gate_verdict verdict;
} event;

static void stamp(event *made, int64_t milliseconds) {
    made->frame.seconds = milliseconds / 1000;
    made->frame.nanoseconds = (uint32_t)(milliseconds % 1000 * 1000000);
}

static event *make_events(uint64_t seed, bool host_marks) {
    static const uint8_t bytes[200];
    ns_random random = {seed};
    event *events = NS_NEW(event, FRAMES);
    int64_t now = EPOCH_MS;
    for (uint32_t i = 0; i < FRAMES; i++) {
        event *made = &events[i];
        uint32_t flow = i / 20 + ns_random_below(&random, 30), dice = ns_random_below(&random, 400);
        uint32_t length = 60 + ns_random_below(&random, 100);
        made->frame = (ns_frame){.number = i + 1,
                                 .bytes = bytes,
                                 .length = length,
                                 .wire_length = length,
                                 .payload = {.bytes = bytes, .length = 6},
                                 .flow = ns_mix(flow),
                                 .hosts = flow / 3,
                                 .knows = NS_KNOWS_FLOW};
        made->frame.payload.header[NS_FIELD_PROTOCOL] = flow % 4 ? IPPROTO_TCP : IPPROTO_UDP;
        made->frame.payload.header[NS_FIELD_FLAGS_OR_TYPE] = flow % 4 && dice > 380 ? SYN : ACK;
        made->frame.kind = dice < 3 ? NS_FRAME_FRAGMENT : NS_FRAME_PAYLOAD;
        if (dice < 2 && host_marks)
            made->frame.knows = dice ? NS_KNOWS_HOSTS : NS_KNOWS_NOTHING;
        made->rule = dice >= 3 && dice < 18 ? dice % RULES : NO_RULE;
        made->milliseconds = now += ns_random_below(&random, seed % 2 ? 8 : 2);
        stamp(made, now);
    }
    return events;
}

static bool must_pass(const event *events, size_t at, uint32_t without) {
    const ns_frame *frame = &events[at].frame;
    if (frame->kind == NS_FRAME_FRAGMENT || frame->payload.header[NS_FIELD_FLAGS_OR_TYPE] == SYN)
        return true;
    for (size_t i = 0; i < FRAMES; i++) {
        const ns_frame *other = &events[i].frame;
        bool marks = other->kind == NS_FRAME_FRAGMENT ||
                     (events[i].rule != NO_RULE && events[i].rule != without);
        bool related = other->knows == NS_KNOWS_FLOW
                           ? other->flow == frame->flow
                           : other->knows == NS_KNOWS_HOSTS && other->hosts == frame->hosts;
        if (marks && related && events[i].milliseconds - events[at].milliseconds <= LOOK_BACK_MS)
            return true;
    }
    return false;
}

typedef struct {
    event *events;
    size_t told;
} listener;

static bool note(void *context, const ns_frame *frame, ns_gate_verdict verdict, ns_error *error) {
    (void)error;
    listener *heard = context;
    if (frame->number != ++heard->told)
        ck_abort_msg("frame %zu came out of order", heard->told);
    heard->events[frame->number - 1].verdict = verdict;
    return true;
}

static ns_gate_counts run(event *events, size_t count, ns_gate_options options) {
    listener heard = {events, 0};
    ns_error error;
    ns_gate *gate = ns_gate_new(&(ns_nfa){.context = NS_CONTEXT_FLOW}, options, note, &heard);
    bool ok = true;
    for (size_t i = 0; i < count; i++)
        ok &= ns_gate_offer(gate, &events[i].frame, &events[i].rule, events[i].rule != NO_RULE,
                            &error);
    ck_assert(ok && ns_gate_finish(gate, &error));
    ck_assert_uint_eq(heard.told, count);
    ns_gate_counts counts = ns_gate_count(gate);
    ns_gate_free(gate);
    return counts;
}

static void expect_nothing_lost(const event *events) {
    for (size_t i = 0; i < FRAMES; i++)
        if (!events[i].verdict.passes && must_pass(events, i, NO_RULE))
            ck_abort_msg("frame %zu is lost", i + 1);
}

START_TEST(passes_just_what_it_must_and_blames_the_right_rule) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        event *events = make_events(seed, true);
        ns_gate_counts counts = run(events, FRAMES, ns_gate_defaults());
        ck_assert(counts.passed.packets > FRAMES / 10 && counts.passed.packets < FRAMES * 9 / 10);
        for (size_t i = 0; i < FRAMES; i++) {
            bool passes = must_pass(events, i, NO_RULE);
            uint32_t sole = NS_NO_SOLE_RULE;
            for (uint32_t rule = 0; passes && rule < RULES; rule++)
                sole = must_pass(events, i, rule) ? sole : rule;
            if (events[i].verdict.passes != passes || events[i].verdict.sole_rule != sole)
                ck_abort_msg("seed %d, frame %zu", (int)seed, i + 1);
        }
        free(events);
    }
}

static int64_t damaged(int64_t true_time, size_t i, int damage, ns_random *random) {
    bool sometimes = ns_random_below(random, 50) == 0;
    int64_t year = INT64_C(365) * 86400 * 1000;
    const int64_t stamps[] = {
        0,
        EPOCH_MS,
        EPOCH_MS - 10000 * (int64_t)i,
        sometimes ? 0 : true_time,
        sometimes ? true_time + year : true_time,
        sometimes ? true_time - year : true_time,
        i < FRAMES / 2 ? 0 : true_time,
        i < FRAMES / 2 ? true_time : true_time - year,
        i / 100 % 2 ? true_time + 100000 : true_time,
    };
    return stamps[damage];
}

START_TEST(bad_stamps_lose_nothing) {
    for (int damage = 0; damage < 9; damage++)
        for (size_t hold = 30000; hold < 100000000; hold *= 1000) {
            ns_random random = {1};
            event *events = make_events(1, true);
            for (size_t i = 0; i < FRAMES; i++)
                stamp(&events[i], damaged(events[i].milliseconds, i, damage, &random));
            run(events, FRAMES, (ns_gate_options){NS_DEFAULT_LOOK_BACK, hold, 1000});
            expect_nothing_lost(events);
            free(events);
        }
}

START_TEST(short_memory_passes_more_and_is_counted) {
    event *events = make_events(2, true);
    ns_gate_counts counts = run(events, FRAMES, (ns_gate_options){0.5, 20000, 1000});
    expect_nothing_lost(events);
    ck_assert_uint_gt(counts.early_frames, 0);
    counts = run(events, FRAMES, (ns_gate_options){0.5, 1 << 24, 4});
    expect_nothing_lost(events);
    ck_assert(counts.shared_marks > 0 && counts.passed.packets < FRAMES);
    free(events);
}

/* Flows 1 and 2 match at once. Only the first speaks in the next three hours. */
START_TEST(a_mark_lives_while_its_flow_does) {
    enum { SECONDS = 3 * NS_MARK_LIFETIME };
    event *events = NS_NEW(event, SECONDS);
    for (uint32_t i = 0; i < SECONDS; i++) {
        uint64_t flow = i == 1 || i == SECONDS - 1        ? 2
                        : i % (NS_MARK_LIFETIME - 1) == 0 ? 1
                                                          : 9 + i;
        events[i] = (event){{.number = i + 1, .flow = flow, .knows = NS_KNOWS_FLOW},
                            .rule = i < 2 ? 0 : NO_RULE};
        stamp(&events[i], EPOCH_MS + INT64_C(1000) * i);
    }
    ns_gate_counts counts = run(events, SECONDS, ns_gate_defaults());
    ck_assert(events[3 * (NS_MARK_LIFETIME - 1)].verdict.passes);
    ck_assert(!events[SECONDS - 1].verdict.passes);
    ck_assert_uint_eq(counts.passed.packets, 5);
    free(events);
}

START_TEST(the_planner_expects_what_the_gate_passes) {
    event *events = make_events(3, false);
    ns_gate_counts counts = run(events, FRAMES, ns_gate_defaults());
    ns_sample *sample = ns_sample_new(1 << 24);
    for (size_t i = 0; i < FRAMES; i++)
        ns_sample_add(sample, &events[i].frame);
    ns_trace trace;
    ns_payload_list payloads = {0};
    ns_trace_sample(sample, &(ns_nfa){.context = NS_CONTEXT_FLOW}, NS_DEFAULT_LOOK_BACK, &trace,
                    &payloads);
    for (size_t i = 0; i < FRAMES; i++)
        trace.packets.at[i].accepted = events[i].rule != NO_RULE;
    ns_output_model model = ns_output_model_of(&trace);
    model.held_out.bytes = 0;
    ck_assert_double_eq_tol(ns_output_share(&model, 1),
                            (double)counts.passed.bytes / (double)counts.offered.bytes, 1e-12);
    free(model.stakes.at);
    free(payloads.at);
    ns_trace_free(&trace);
    ns_sample_free(sample);
    free(events);
}

START_TEST(contexts_pass_their_own_frames) {
    static const struct {
        uint8_t protocol, flags_or_type;
        ns_frame_kind kind;
        bool tcp, flow;
    } cases[] = {
        {IPPROTO_TCP, ACK, NS_FRAME_EMPTY, true, false},
        {IPPROTO_TCP, ACK | 1, NS_FRAME_PAYLOAD, false, true},
        {IPPROTO_TCP, 4, NS_FRAME_EMPTY, true, true},
        {IPPROTO_UDP, 0, NS_FRAME_EMPTY, false, false},
        {IPPROTO_ICMP, 3, NS_FRAME_PAYLOAD, false, true},
        {IPPROTO_ICMP, 8, NS_FRAME_PAYLOAD, false, false},
        {IPPROTO_ICMPV6, 2, NS_FRAME_PAYLOAD, false, true},
        {IPPROTO_ICMPV6, 135, NS_FRAME_PAYLOAD, false, false},
    };
    for (size_t i = 0; i < NS_LENGTH(cases); i++) {
        ns_frame frame = {.kind = cases[i].kind};
        frame.payload.header[NS_FIELD_PROTOCOL] = cases[i].protocol;
        frame.payload.header[NS_FIELD_FLAGS_OR_TYPE] = cases[i].flags_or_type;
        ck_assert(!ns_passes_by_context(&frame, NS_CONTEXT_PACKET));
        ck_assert(ns_passes_by_context(&frame, NS_CONTEXT_TCP) == cases[i].tcp);
        ck_assert(ns_passes_by_context(&frame, NS_CONTEXT_FLOW) == cases[i].flow);
    }
}

START_TEST(a_flow_is_the_same_under_any_vlan) {
    ns_frame plain = layered_frame("eth ip4 tcp", "abc", 3);
    ns_frame tagged = layered_frame("eth vlan ip4 tcp", "abc", 3);
    ns_frame_decode(&plain, false);
    ns_frame_decode(&tagged, false);
    ck_assert(plain.flow == tagged.flow && plain.hosts == tagged.hosts);
    ck_assert(plain.knows == NS_KNOWS_FLOW && tagged.knows == NS_KNOWS_FLOW);
    ck_assert_mem_eq(plain.payload.header, tagged.payload.header, NS_FIELDS_HEADER_BYTES);
    free((void *)plain.bytes);
    free((void *)tagged.bytes);
}

UNIT_TESTS(passes_just_what_it_must_and_blames_the_right_rule, bad_stamps_lose_nothing,
           short_memory_passes_more_and_is_counted, a_mark_lives_while_its_flow_does,
           the_planner_expects_what_the_gate_passes, contexts_pass_their_own_frames,
           a_flow_is_the_same_under_any_vlan)
