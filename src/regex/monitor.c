#include "regex/monitor.h"

struct ns_watch {
    const ns_nfa *nfa;
    bool negated;
};

struct ns_known_moves {
    ns_moves moves;
    bool known;
};

/* A key is a watch's index and its active states, or ALL_OF and monitors of the first kind. */
#define ALL_OF UINT32_MAX
typedef NS_VECTOR(uint32_t) key;

static key key_of(const ns_monitors *monitors, ns_monitor monitor) {
    size_t bytes;
    const void *stored = ns_interner_key(&monitors->keys, monitor, &bytes);
    size_t count = bytes / sizeof(uint32_t);
    return (key){ns_duplicate(stored, count, sizeof(uint32_t)), count, count};
}

/* Frees the key. */
static ns_monitor intern(ns_monitors *monitors, key words) {
    *monitors->work += words.count;
    size_t members =
        ns_sort_unique(words.at + 1, words.count - 1, sizeof(uint32_t), ns_compare_uint32);
    ns_monitor monitor =
        words.at[0] == ALL_OF && members == 1
            ? words.at[1]
            : ns_intern(&monitors->keys, words.at, (members + 1) * sizeof(uint32_t));
    if (monitor == monitors->moves.count)
        NS_PUSH(monitors->moves, (struct ns_known_moves){0});
    free(words.at);
    return monitor;
}

static key new_key(uint32_t kind) {
    key words = {0};
    NS_PUSH(words, kind);
    return words;
}

ns_monitors ns_monitors_new(size_t *work) {
    ns_monitors monitors = {0};
    monitors.work = work;
    intern(&monitors, new_key(ALL_OF));
    return monitors;
}

void ns_monitors_free(ns_monitors *monitors) {
    for (size_t i = 0; i < monitors->moves.count; i++)
        free(monitors->moves.at[i].moves.at);
    free(monitors->moves.at);
    free(monitors->watches.at);
    ns_interner_free(&monitors->keys);
}

/* The monitor for a watch's key, or its verdict. Frees the key. */
static ns_monitor settle(ns_monitors *monitors, key words, bool at_end) {
    struct ns_watch watch = monitors->watches.at[words.at[0]];
    bool matched = false;
    for (size_t i = 1; i < words.count; i++)
        matched |= ns_nfa_is_final(watch.nfa, words.at[i]);
    if (!matched && !at_end && words.count > 1)
        return intern(monitors, words);
    free(words.at);
    return matched != watch.negated ? NS_SATISFIED : NS_VIOLATED;
}

ns_monitor ns_monitor_watch(ns_monitors *monitors, const ns_nfa *nfa, bool negated) {
    key words = new_key((uint32_t)monitors->watches.count);
    NS_PUSH(monitors->watches, (struct ns_watch){nfa, negated});
    for (size_t i = 0; i < nfa->initial.count; i++)
        NS_PUSH(words, nfa->initial.at[i]);
    return settle(monitors, words, false);
}

static void add_members(const ns_monitors *monitors, key *words, ns_monitor monitor) {
    size_t bytes;
    const uint32_t *stored = ns_interner_key(&monitors->keys, monitor, &bytes);
    if (stored[0] != ALL_OF)
        NS_PUSH(*words, monitor);
    else
        for (size_t i = 1; i < bytes / sizeof *stored; i++)
            NS_PUSH(*words, stored[i]);
}

ns_monitor ns_monitor_both(ns_monitors *monitors, ns_monitor a, ns_monitor b) {
    if (a == NS_VIOLATED || b == NS_VIOLATED)
        return NS_VIOLATED;
    if (a == NS_SATISFIED || b == NS_SATISFIED)
        return a == NS_SATISFIED ? b : a;
    key words = new_key(ALL_OF);
    add_members(monitors, &words, a);
    add_members(monitors, &words, b);
    return intern(monitors, words);
}

static void add_move(ns_moves *moves, ns_side on, ns_monitor to) {
    if (to == NS_VIOLATED)
        return;
    for (size_t i = 0; i < moves->count; i++) {
        if (moves->at[i].to == to) {
            moves->at[i].on = ns_side_or(moves->at[i].on, on);
            return;
        }
    }
    NS_PUSH(*moves, (ns_move){on, to});
}

/* Takes the first symbol of *rest, and with it all that lead to the same states. */
static void add_watch_move(ns_monitors *monitors, key from, ns_side *rest, ns_moves *moves) {
    const ns_nfa *nfa = monitors->watches.at[from.at[0]].nfa;
    bool at_end = rest->edge;
    unsigned byte = ns_byteset_next(rest->bytes, 0);
    ns_side alike = at_end ? (ns_side){.edge = true} : *rest;
    key to = new_key(from.at[0]);
    for (size_t i = 1; i < from.count; i++) {
        for (uint32_t e = nfa->first_edge[from.at[i]]; e < nfa->first_edge[from.at[i] + 1]; e++) {
            ns_side label = ns_side_of_edge(nfa, nfa->edges.at[e]);
            bool taken = at_end ? label.edge : ns_byteset_has(label.bytes, byte);
            if (taken)
                NS_PUSH(to, nfa->edges.at[e].to);
            alike = ns_side_and(alike, taken ? label : ns_side_not(label));
            ++*monitors->work;
        }
    }
    add_move(moves, alike, settle(monitors, to, at_end));
    *rest = ns_side_and(*rest, ns_side_not(alike));
}

static ns_moves joint_moves(ns_monitors *monitors, key members) {
    ns_moves moves = {0};
    add_move(&moves, ns_side_all(), NS_SATISFIED);
    for (size_t m = 1; m < members.count; m++) {
        ns_moves own = ns_monitor_moves(monitors, members.at[m]), joint = {0};
        *monitors->work += moves.count * own.count;
        for (size_t i = 0; i < moves.count; i++) {
            for (size_t k = 0; k < own.count; k++) {
                ns_side on = ns_side_and(moves.at[i].on, own.at[k].on);
                if (!ns_side_is_empty(on))
                    add_move(&joint, on, ns_monitor_both(monitors, moves.at[i].to, own.at[k].to));
            }
        }
        free(moves.at);
        moves = joint;
    }
    return moves;
}

ns_moves ns_monitor_moves(ns_monitors *monitors, ns_monitor monitor) {
    if (monitors->moves.at[monitor].known)
        return monitors->moves.at[monitor].moves;
    key words = key_of(monitors, monitor);
    ns_moves moves = {0};
    if (words.at[0] == ALL_OF)
        moves = joint_moves(monitors, words);
    else
        for (ns_side rest = ns_side_all(); !ns_side_is_empty(rest);)
            add_watch_move(monitors, words, &rest, &moves);
    free(words.at);
    monitors->moves.at[monitor] = (struct ns_known_moves){moves, true};
    return moves;
}
