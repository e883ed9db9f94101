#include "scan/simulator.h"

#include <string.h>

struct ns_alarm {
    ns_state state;
    uint32_t next;
};

void ns_simulator_init(ns_simulator *simulator, ns_graph *graph, ns_tally *reached) {
    size_t states = graph->nfa->state_count;
    *simulator = (ns_simulator){.graph = graph,
                                .reached = reached,
                                .times = NS_NEW(uint64_t, states),
                                .moving = NS_NEW(ns_state, states),
                                .stepping = NS_NEW(ns_state, states)};
}

void ns_simulator_free(ns_simulator *simulator) {
    free(simulator->joined.at);
    free(simulator->times);
    free(simulator->moving);
    free(simulator->stepping);
    free(simulator->filed.at);
    free(simulator->alarms.at);
}

void ns_simulator_begin(ns_simulator *simulator, const ns_payload *payload, uint64_t slot) {
    size_t header = ns_header_bytes(simulator->graph->nfa->header);
    simulator->slot = slot;
    simulator->word = payload->bytes;
    simulator->length = header + payload->length;
    if (header > 0) {
        NS_RESERVE(simulator->joined, simulator->length);
        simulator->word = memcpy(simulator->joined.at, payload->ports, header);
        if (payload->length > 0)
            memcpy(simulator->joined.at + header, payload->bytes, payload->length);
    }
    if (simulator->alarms.count > 0)
        memset(simulator->first_alarm, 0, sizeof simulator->first_alarm);
    simulator->position = simulator->moving_count = simulator->resident_count = 0;
    simulator->alarms.count = simulator->filed.count = 0;
    simulator->began = simulator->now + 1;
    simulator->now += 3;
}

static void settle(ns_simulator *simulator, ns_state state) {
    if (simulator->times[state] == simulator->began + 1)
        return;
    if (simulator->times[state] != simulator->began) {
        ns_byteset waking = ns_graph_waking_bytes(simulator->graph, state);
        NS_RESERVE(simulator->alarms, simulator->alarms.count + 256);
        for (unsigned byte = 0; (byte = ns_byteset_next(waking, byte)) < 256; byte++) {
            simulator->alarms.at[simulator->alarms.count++] =
                (struct ns_alarm){state, simulator->first_alarm[byte]};
            simulator->first_alarm[byte] = (uint32_t)simulator->alarms.count;
        }
        NS_PUSH(simulator->filed, state);
    }
    simulator->times[state] = simulator->began + 1;
    simulator->resident_count++;
}

static inline void activate(ns_simulator *simulator, ns_state_list states) {
    for (size_t i = 0; i < states.count; i++) {
        ns_state state = states.at[i];
        unsigned traits = simulator->graph->traits[state];
        if (!simulator->finals_only || traits & NS_STATE_FINAL)
            ns_tally_add(simulator->reached, state, simulator->slot);
        if (traits & NS_STATE_RESIDENT) {
            settle(simulator, state);
        } else if (!(traits & NS_STATE_DEAD_END) && simulator->times[state] != simulator->now) {
            simulator->times[state] = simulator->now;
            simulator->moving[simulator->moving_count++] = state;
        }
    }
}

/* A resident that wakes moves like any other state, and settles again if it loops. */
static inline void wake(ns_simulator *simulator, ns_state state) {
    if (simulator->times[state] != simulator->began + 1)
        return;
    simulator->times[state] = simulator->began;
    simulator->resident_count--;
    simulator->moving[simulator->moving_count++] = state;
}

static inline void step(ns_simulator *simulator, unsigned symbol) {
    ns_state *states = simulator->moving;
    size_t count = simulator->moving_count;
    simulator->moving = simulator->stepping;
    simulator->stepping = states;
    simulator->moving_count = 0;
    simulator->now++;
    simulator->position++;
    simulator->work += count + 1;
    for (size_t i = 0; i < count; i++) {
        ns_state scratch[NS_FEW_EDGES];
        activate(simulator, ns_successors(simulator->graph, states[i], symbol, scratch));
    }
}

static void read_bytes(ns_simulator *simulator, size_t end) {
    const uint8_t *word = simulator->word;
    while (simulator->position < end) {
        if (simulator->moving_count == 0) {
            size_t position = simulator->resident_count > 0 ? simulator->position : end;
            while (position < end && simulator->first_alarm[word[position]] == 0)
                position++;
            simulator->now++;
            simulator->position = position;
            if (position == end)
                break;
        }
        uint8_t byte = word[simulator->position];
        for (uint32_t i = simulator->first_alarm[byte]; i > 0; i = simulator->alarms.at[i - 1].next)
            wake(simulator, simulator->alarms.at[i - 1].state);
        step(simulator, simulator->graph->class_of[byte]);
    }
}

static void run_until(ns_simulator *simulator, size_t position) {
    read_bytes(simulator, NS_MIN(position, simulator->length));
    if (simulator->position < position) {
        for (size_t i = 0; i < simulator->filed.count; i++)
            wake(simulator, simulator->filed.at[i]);
        step(simulator, simulator->graph->eop);
    }
}

void ns_simulator_enter(ns_simulator *simulator, size_t position, ns_state_list states) {
    run_until(simulator, position);
    activate(simulator, states);
}

void ns_simulator_end(ns_simulator *simulator) {
    run_until(simulator, simulator->length + 1);
}
