#include "model/cycles.h"

/* Pipeline registers of the VHDL, in cycles. A test compares the model with the simulator. */
enum {
    INPUT_DELAY = 9,   /* the port, the parser and the extractor */
    ENTRY_DELAY = 6,   /* a queue, the arbiter and the ring's writer */
    VERDICT_DELAY = 4, /* the end of the lanes and the reordering */
    FORWARD_DELAY = 1,
    GATE_DELAY = 4,  /* the ledger, the judge and the output register */
    ALLOWED_LAG = 4, /* a frame's last word may be due in the same cycle as the one before */
    MAX_PENDING = 1024,
};

#define NEVER UINT64_MAX

typedef struct packet {
    ns_model_frame frame;
    uint32_t channel, words;
    size_t stage;          /* that it is in */
    uint32_t queued_bytes; /* that have reached that stage's queue */
    uint64_t due, starts_at, judged_at, decided_at;
    bool bypassed;
    bool abandoned; /* its channel has gone on without it, and its stage frees it */
    struct packet *next_on_channel, *next_in_stage;
} packet;

/* A packet is in one queue or ring at a time, as far as its head goes. */
typedef struct {
    packet *first, *last;
} packet_list;

typedef struct {
    packet_list packets;
    uint32_t width, level, limit;
} queue;

typedef struct {
    queue *sources;
    uint32_t source_count, granted, taken_bytes;
    packet_list ring;
    packet *waiting; /* the first in the ring without a slot */
    uint32_t used_words, packets;
    uint64_t *slot_free_at;
    packet *leaving;
    uint32_t leaving_words, left_words;
} engine;

typedef struct {
    packet *oldest, *arriving, *newest;
    uint32_t pending, arrived_words, left_words, level;
    uint32_t bitmaps;
} channel;

struct ns_cycle_model {
    const ns_design *design;
    ns_wire wire;
    bool flows;
    ns_model_listener *listener;
    void *listener_context;
    uint32_t word_time, hold_limit;
    uint64_t now, frames_inside, busy_words[NS_MAX_STAGES];
    channel *channels;
    queue *queues[NS_MAX_STAGES];
    engine *engines[NS_MAX_STAGES];
    ns_load load;
};

static void append(packet_list *list, packet *item) {
    item->next_in_stage = NULL;
    *(list->first ? &list->last->next_in_stage : &list->first) = item;
    list->last = item;
}

/* A word counts once it is full or ends the packet. */
static uint32_t whole_words(const packet *item, uint32_t bytes, uint32_t width) {
    return bytes == item->frame.payload_bytes ? ns_words(bytes, width) : bytes / width;
}

static void enter_stage(ns_cycle_model *model, queue *into, packet *item, size_t stage) {
    item->stage = stage;
    item->queued_bytes = 0;
    append(&into->packets, item);
    model->load.stages[stage].packets++;
}

static void fill_queue(ns_cycle_model *model, queue *into, packet *item, uint32_t bytes) {
    into->level +=
        whole_words(item, bytes, into->width) - whole_words(item, item->queued_bytes, into->width);
    item->queued_bytes = bytes;
    uint32_t *peak = &model->load.stages[item->stage].queue_peak;
    *peak = NS_MAX(*peak, into->level);
}

static void decide(ns_cycle_model *model, packet *item) {
    item->decided_at = model->now + GATE_DELAY;
    if (item->abandoned) {
        model->frames_inside--;
        free(item);
    }
}

static void note_bypass(ns_cycle_model *model, packet *item, size_t stage) {
    if (item->bypassed)
        return;
    item->bypassed = true;
    model->load.bypassed_frames++;
    model->load.stage_bypassed[stage]++;
}

/* The stage's load counts what it was offered. */
static void refuse(ns_cycle_model *model, packet *item, size_t stage) {
    note_bypass(model, item, stage);
    model->busy_words[stage] +=
        ns_words(item->frame.payload_bytes, ns_bus_bytes(&model->design->stages[stage]));
    item->frame.payload_bytes = 0;
}

static void note_stall(ns_cycle_model *model, const channel *port) {
    ns_load *load = &model->load;
    if (load->stall_cycles++ == 0)
        load->first_stalled_frame = port->arriving->frame.number;
    load->stages[port->oldest->stage].stall_cycles++;
}

static void take_input(ns_cycle_model *model, channel *port, queue *into) {
    packet *item = port->arriving;
    if (!item)
        return;
    uint64_t due = item->due + (uint64_t)port->arrived_words * model->word_time / 256;
    if (model->now < due)
        return;
    if (!model->flows && (port->level >= model->hold_limit || into->level >= into->limit)) {
        note_stall(model, port);
        return;
    }
    ns_load *load = &model->load;
    load->lag_cycles = NS_MAX(load->lag_cycles, model->now - due);
    load->cycles = model->now + 1;
    port->level += !model->flows || port->arrived_words == 0;
    load->hold_peak = NS_MAX(load->hold_peak, port->level);

    if (port->arrived_words == 0 && item->frame.payload_bytes && into->level >= into->limit)
        refuse(model, item, 0);
    uint32_t payload = item->frame.payload_bytes, word = ++port->arrived_words;
    uint64_t seen = (uint64_t)word * model->design->frame_bytes;
    uint32_t to_come = seen < item->frame.bytes ? (uint32_t)(item->frame.bytes - seen) : 0;
    if (payload && word == 1)
        enter_stage(model, into, item, 0);
    if (payload > to_come)
        fill_queue(model, into, item, payload - to_come);
    if (!payload && item->decided_at == NEVER && (!to_come || seen >= model->design->max_bytes))
        item->decided_at = model->now + INPUT_DELAY + GATE_DELAY;
    if (!to_come) {
        port->arriving = item->next_on_channel;
        port->arrived_words = 0;
        port->pending--;
    }
}

static void grant_next(engine *ring) {
    for (uint32_t step = 1; step < ring->source_count; step++) {
        uint32_t source = (ring->granted + step) % ring->source_count;
        if (ring->sources[source].level > 0) {
            ring->granted = source;
            return;
        }
    }
}

static void fill_ring(ns_cycle_model *model, size_t index, engine *ring) {
    const ns_design_stage *stage = &model->design->stages[index];
    if (ring->used_words >= stage->ring_words - NS_SLACK_WORDS ||
        ring->packets >= stage->ring_packets - NS_SLACK_WORDS)
        return;
    queue *from = &ring->sources[ring->granted];
    if (from->level > 0) {
        packet *item = from->packets.first;
        uint32_t before = ring->taken_bytes, length = item->frame.payload_bytes;
        ring->taken_bytes = NS_MIN(before + ns_bus_bytes(stage), length);
        from->level -= whole_words(item, ring->taken_bytes, from->width) - before / from->width;
        ring->used_words++;
        model->busy_words[index]++;
        if (ring->taken_bytes == length) {
            from->packets.first = item->next_in_stage;
            ring->taken_bytes = 0;
            item->starts_at = model->now + ENTRY_DELAY + (index ? FORWARD_DELAY : INPUT_DELAY);
            item->judged_at = NEVER;
            append(&ring->ring, item);
            ring->packets++;
            if (!ring->waiting)
                ring->waiting = item;
        }
    }
    if (ring->taken_bytes == 0)
        grant_next(ring);
}

static void schedule(ns_cycle_model *model, const ns_design_stage *stage, engine *ring) {
    packet *item = ring->waiting;
    uint64_t *free_at = &ring->slot_free_at[model->now & (stage->lanes - 1)];
    if (!item || item->starts_at > model->now || *free_at > model->now)
        return;
    uint64_t words = ns_words(item->frame.payload_bytes, ns_bus_bytes(stage));
    *free_at = model->now + words * stage->lanes;
    /* The reordering looks for finished packets once a round. */
    uint64_t finished = *free_at + stage->shape.match_delay + stage->lanes;
    item->judged_at = (finished & ~(uint64_t)(stage->lanes - 1)) + VERDICT_DELAY;
    ring->waiting = item->next_in_stage;
}

static packet *judged_packet(const ns_cycle_model *model, const engine *ring) {
    packet *item = ring->ring.first;
    return item && item->judged_at <= model->now ? item : NULL;
}

static void drain_last_ring(ns_cycle_model *model, const ns_design_stage *stage, engine *ring) {
    packet *item = judged_packet(model, ring);
    if (!item ||
        model->channels[item->channel].bitmaps >= ns_bitmap_words(model->design) - NS_SLACK_WORDS)
        return;
    model->channels[item->channel].bitmaps += !model->flows;
    ring->ring.first = item->next_in_stage;
    ring->packets--;
    ring->used_words -= ns_words(item->frame.payload_bytes, ns_bus_bytes(stage));
    decide(model, item);
}

/* A rejected packet takes as long to leave as one that goes on, but nothing waits for it. */
static void forward(ns_cycle_model *model, size_t index, engine *ring, queue *next) {
    uint32_t bus_bytes = ns_bus_bytes(&model->design->stages[index]);
    if (next->level >= next->limit && !model->flows)
        return;
    if (ring->left_words == ring->leaving_words) {
        packet *item = judged_packet(model, ring);
        if (!item)
            return;
        ring->ring.first = item->next_in_stage;
        ring->packets--;
        ring->left_words = 0;
        ring->leaving_words = ns_words(item->frame.payload_bytes, bus_bytes);
        if (item->frame.passes > index && next->level >= next->limit)
            refuse(model, item, index + 1);
        ring->leaving = item->frame.passes > index && item->frame.payload_bytes ? item : NULL;
        if (ring->leaving)
            enter_stage(model, next, item, index + 1);
        else
            decide(model, item);
    }
    ring->left_words++;
    ring->used_words--;
    if (ring->leaving)
        fill_queue(model, next, ring->leaving,
                   NS_MIN(ring->left_words * bus_bytes, ring->leaving->frame.payload_bytes));
}

static void leave_channel(ns_cycle_model *model, channel *port) {
    packet *item = port->oldest;
    port->oldest = item->next_on_channel;
    if (model->listener)
        model->listener(model->listener_context, item->frame.place, item->bypassed);
    if (!item->abandoned) {
        model->frames_inside--;
        free(item);
    }
}

static void release_key(ns_cycle_model *model, channel *port) {
    packet *item = port->oldest;
    if (!item || item == port->arriving)
        return;
    if (item->decided_at == NEVER && port->level >= model->hold_limit) {
        note_bypass(model, item, item->stage);
        item->abandoned = true;
    } else if (item->decided_at > model->now) {
        return;
    }
    model->load.max_latency_cycles = NS_MAX(model->load.max_latency_cycles, model->now - item->due);
    port->level--;
    leave_channel(model, port);
}

static void release(ns_cycle_model *model, channel *port) {
    packet *item = port->oldest;
    if (!item || item->decided_at > model->now || port->level == 0)
        return;
    if (port->left_words++ == 0) {
        ns_load *load = &model->load;
        load->max_latency_cycles = NS_MAX(load->max_latency_cycles, model->now - item->due);
        port->bitmaps -= item->frame.payload_bytes && item->stage == model->design->stage_count - 1;
    }
    port->level--;
    if (port->left_words == item->words) {
        port->left_words = 0;
        leave_channel(model, port);
    }
}

static void step(ns_cycle_model *model) {
    const ns_design *design = model->design;
    for (uint32_t c = 0; c < design->channels; c++) {
        take_input(model, &model->channels[c], &model->queues[0][c]);
        (model->flows ? release_key : release)(model, &model->channels[c]);
    }
    for (size_t s = 0; s < design->stage_count; s++)
        for (uint32_t e = 0; e < design->stages[s].engines; e++) {
            engine *ring = &model->engines[s][e];
            fill_ring(model, s, ring);
            schedule(model, &design->stages[s], ring);
            if (s + 1 < design->stage_count)
                forward(model, s, ring, &model->queues[s + 1][e]);
            else
                drain_last_ring(model, &design->stages[s], ring);
        }
    model->now++;
}

static void build_stage(ns_cycle_model *model, size_t index) {
    const ns_design *design = model->design;
    const ns_design_stage *stage = &design->stages[index];
    uint32_t sources = ns_source_count(design, index), width = ns_queue_width(design, index);
    uint32_t depth = model->load.stages[index].queue_words = ns_queue_words(design, index);
    /* With bypass, a queue refuses packets once the longest one might not fit. */
    uint32_t reserve =
        design->bypass || model->flows ? design->max_bytes / width + NS_SLACK_WORDS : 0;
    model->queues[index] = NS_NEW(queue, sources);
    for (uint32_t i = 0; i < sources; i++)
        model->queues[index][i] =
            (queue){.width = width, .limit = depth - NS_SLACK_WORDS - reserve};
    model->engines[index] = NS_NEW(engine, stage->engines);
    for (uint32_t e = 0, share = sources / stage->engines; e < stage->engines; e++)
        model->engines[index][e] = (engine){.sources = &model->queues[index][e * share],
                                            .source_count = share,
                                            .slot_free_at = NS_NEW(uint64_t, stage->lanes)};
}

ns_cycle_model *ns_cycle_model_new(const ns_design *design, const ns_wire *wire) {
    ns_cycle_model *model = NS_NEW(ns_cycle_model, 1);
    model->design = design;
    model->wire = *wire;
    model->word_time = ns_wire_word_time(wire, design->frame_bytes);
    model->load.hold_words = ns_hold_words(design);
    model->load.stage_count = design->stage_count;
    model->hold_limit = model->load.hold_words - (design->bypass ? 2u : 1u) * NS_SLACK_WORDS;
    model->flows = ns_has_flow_filter(design);
    if (model->flows)
        model->hold_limit = model->load.hold_words - NS_URGENT_KEYS;
    model->channels = NS_NEW(channel, design->channels);
    for (size_t s = 0; s < design->stage_count; s++)
        build_stage(model, s);
    return model;
}

void ns_cycle_model_listen(ns_cycle_model *model, ns_model_listener *listener, void *context) {
    model->listener = listener;
    model->listener_context = context;
}

void ns_cycle_model_send(ns_cycle_model *model, ns_model_frame frame) {
    frame.bytes = NS_MAX(frame.bytes, NS_MAX(frame.payload_bytes, 1u));
    ns_arrival arrival = ns_wire_send(&model->wire, frame.bytes);
    channel *port = &model->channels[arrival.channel];
    while (model->now < arrival.cycle || port->pending >= MAX_PENDING)
        step(model);

    packet *item = NS_NEW(packet, 1);
    *item = (packet){.frame = frame,
                     .channel = arrival.channel,
                     .words = ns_words(frame.bytes, model->design->frame_bytes),
                     .due = arrival.cycle,
                     .decided_at = NEVER};
    *(port->oldest ? &port->newest->next_on_channel : &port->oldest) = item;
    port->newest = item;
    if (!port->arriving)
        port->arriving = item;
    port->pending++;
    model->frames_inside++;
    model->load.frames++;
}

ns_load ns_cycle_model_finish(ns_cycle_model *model) {
    while (model->frames_inside > 0)
        step(model);
    const ns_design *design = model->design;
    ns_load load = model->load;
    load.rate_gbps = model->wire.gbps;
    load.carried_gbps = NS_MIN(ns_wire_gbps(&model->wire, load.cycles), load.rate_gbps);
    load.keeps_up =
        load.stall_cycles == 0 && load.bypassed_frames == 0 && load.lag_cycles <= ALLOWED_LAG;
    double wire_cycles = ns_wire_gbps(&model->wire, 1) / load.rate_gbps;
    for (size_t s = 0; s < design->stage_count; s++) {
        if (load.frames)
            load.stages[s].load =
                (double)model->busy_words[s] / design->stages[s].engines / wire_cycles;
        /* The buffers may have lasted, but not through more of the same. */
        if (load.stages[s].load > 1) {
            load.keeps_up = false;
            load.carried_gbps = NS_MIN(load.carried_gbps, load.rate_gbps / load.stages[s].load);
        }
        for (uint32_t e = 0; e < design->stages[s].engines; e++)
            free(model->engines[s][e].slot_free_at);
        free(model->engines[s]);
        free(model->queues[s]);
    }
    free(model->channels);
    free(model);
    return load;
}
