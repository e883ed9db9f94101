// Drives the synthesised Verilog in Verilator. It reads the same vectors as the VHDL bench and
// leaves the same logs, which nfa-sim judges. What has no initial value starts at random.
//
// Usage: harness CHANNELS BYTES RULES COUNTERS WORD_TIME INPUT_STALL OUTPUT_STALL SEED RESET_AT
// Compiled with FLOWS, it drives the flow filter, and then takes UNFILTERED and MEMORY_SPEED too.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <iostream>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "Vfilter.h"

namespace {

#ifdef FLOWS
constexpr bool IS_FLOW_FILTER = true;
#else
constexpr bool IS_FLOW_FILTER = false;
#endif
constexpr unsigned TAG_BITS = 32, FATES = IS_FLOW_FILTER ? 6 : 4;
constexpr uint64_t PATIENCE = 1 << 22;
constexpr char DIGITS[] = "0123456789ABCDEF";

struct Settings {
    unsigned channels, bytes, rules, counters, word_time, input_stall, output_stall, seed, reset_at;
    unsigned unfiltered, memory_speed;
};

// Verilator stores ports of every width as little-endian words.
template <class Port> uint8_t *bytes_of(Port &port) {
    return reinterpret_cast<uint8_t *>(&port);
}

template <class Port> uint32_t get(Port &port, unsigned first, unsigned bits = 1) {
    uint32_t value = 0;
    for (unsigned i = 0; i < bits; i++)
        value |= (bytes_of(port)[(first + i) / 8] >> (first + i) % 8 & 1u) << i;
    return value;
}

template <class Port> void set(Port &port, unsigned first, uint32_t value, unsigned bits = 1) {
    for (unsigned i = 0; i < bits; i++) {
        uint8_t &byte = bytes_of(port)[(first + i) / 8];
        byte = (byte & ~(1u << (first + i) % 8)) | (value >> i & 1) << (first + i) % 8;
    }
}

struct Frame {
    uint32_t tag;
    uint64_t start, time, next_time;
    std::vector<uint8_t> bytes;
};

struct Channel {
    std::vector<Frame> frames;
    size_t next = 0, offset = 0;
    bool held = false;
    uint64_t wanted = 0; // the time of its first frame that has not begun
    uint64_t later = 0;  // and of the one after the frame on offer
    std::ofstream log;
    std::string entry;
};

#ifdef FLOWS
// One channel's memory, with the timing of memory.vhd, and without errors.
class Memory {
  public:
    void step(Vfilter &top, unsigned c, const Settings &s, std::mt19937 &random) {
        cycle++;
        credit =
            cycle % REFRESH_PERIOD < REFRESH_PAUSE ? 0 : std::min(credit + s.memory_speed, 767u);
        set(top.m_axi_awready, c, 1);
        set(top.m_axi_arready, c, 1);
        set(top.m_axi_bresp, 2 * c, 0, 2);
        set(top.m_axi_rresp, 2 * c, 0, 2);
        set(top.m_axi_bvalid, c, !responses.empty() && responses.front() <= cycle);
        if (get(top.m_axi_bvalid, c))
            responses.pop_front();

        set(top.m_axi_wready, c, !writes.empty() && credit >= 256);
        if (get(top.m_axi_wready, c) && get(top.m_axi_wvalid, c)) {
            const uint8_t *data = bytes_of(top.m_axi_wdata) + c * s.bytes;
            words[writes.front().address].assign(data, data + s.bytes);
            writes.pop_front();
            credit -= 256;
            if (get(top.m_axi_wlast, c))
                responses.push_back(cycle + LATENCY);
        }
        set(top.m_axi_rvalid, c, !reads.empty() && reads.front().due <= cycle && credit >= 256);
        if (get(top.m_axi_rvalid, c)) {
            std::copy_n(words.at(reads.front().address).begin(), s.bytes,
                        bytes_of(top.m_axi_rdata) + c * s.bytes);
            reads.pop_front();
            credit -= 256;
        }
        uint64_t due = cycle + LATENCY + random() % 16;
        if (get(top.m_axi_awvalid, c))
            add_burst(writes, top.m_axi_awaddr, top.m_axi_awlen, c, s.bytes, due);
        if (get(top.m_axi_arvalid, c))
            add_burst(reads, top.m_axi_araddr, top.m_axi_arlen, c, s.bytes, due);
    }

  private:
    static constexpr unsigned LATENCY = 60, REFRESH_PERIOD = 1560, REFRESH_PAUSE = 70;

    struct Beat {
        uint32_t address;
        uint64_t due;
    };

    template <class Address, class Length>
    static void add_burst(std::deque<Beat> &queue, Address &address, Length &length, unsigned c,
                          unsigned bytes, uint64_t due) {
        constexpr unsigned ADDRESS_BITS = 42;
        for (unsigned i = 0; i <= get(length, 8 * c, 8); i++)
            queue.push_back({get(address, c * ADDRESS_BITS, 32) + i * bytes, due});
    }

    std::map<uint32_t, std::vector<uint8_t>> words;
    std::deque<Beat> writes, reads;
    std::deque<uint64_t> responses;
    uint64_t cycle = 0;
    unsigned credit = 0; // in 256ths of a word
};
#endif

class Bench {
  public:
    explicit Bench(const Settings &settings) : s(settings), channels(s.channels), random(s.seed) {
        std::ifstream vectors("vectors.txt");
        std::string line, verdict, rules, digits;
        for (uint32_t tag = 0; std::getline(vectors, line);) {
            if (line.empty() || line[0] == '#')
                continue;
            unsigned channel;
            Frame frame{tag++, 0, 0, 0, {}};
            digits.clear();
            std::istringstream fields(line);
            fields >> channel >> frame.start >> verdict;
            if (IS_FLOW_FILTER)
                fields >> std::hex >> frame.time >> frame.next_time >> digits;
            else
                fields >> rules >> digits;
            for (size_t i = 0; i < digits.size(); i += 2)
                frame.bytes.push_back(std::stoul(digits.substr(i, 2), nullptr, 16));
            channels.at(channel).frames.push_back(frame);
            frame_count++;
        }
    }

    void run() {
        reset();
        if (s.reset_at) {
            while (cycle < s.reset_at)
                tick();
            reset();
        }
        if (s.unfiltered)
            write_register(0x804, 1);
        std::ofstream ticks("progress.txt");
        for (uint64_t released = 0; released < frame_count || top.m_axis_tvalid;) {
            uint64_t count = 0;
            for (unsigned fate = 1; fate <= FATES; fate++)
                count += read_register(16 + 16 * fate);
            if (count > released) {
                progress = cycle;
                ticks << std::string(count - released, '.') << std::flush;
            }
            released = count;
        }
        std::ofstream summary("summary.txt");
        summary << std::hex << "input_cycles " << input_cycles << "\nstall_cycles " << stalls
                << "\nlag_cycles " << lag << '\n';
        for (unsigned counter = 0; counter < s.counters; counter++) {
            uint64_t low = read_register(16 + 8 * counter);
            uint64_t high = read_register(20 + 8 * counter);
            summary << "counter " << (high << 32 | low) << '\n';
        }
        summary << "status " << read_register(0x808) << '\n';
    }

  private:
    void edge() {
        top.aclk = 1;
        top.eval();
        top.aclk = 0;
    }

    void reset() {
        top.aresetn = top.aclk = 0;
        top.s_axis_tvalid = top.m_axis_tready = 0;
        top.s_axil_awvalid = top.s_axil_wvalid = top.s_axil_arvalid = 0;
        top.s_axil_rready = top.s_axil_bready = 1;
        top.eval();
        edge();
        top.aresetn = 1;
        cycle = progress = input_cycles = stalls = lag = 0;
        for (unsigned c = 0; c < s.channels; c++) {
            Channel &channel = channels[c];
            channel.next = channel.offset = 0;
            channel.held = false;
            channel.wanted = channel.frames.empty() ? UINT64_MAX : channel.frames[0].time;
            channel.entry.clear();
            channel.log = std::ofstream("output_" + std::to_string(c) + ".txt");
        }
#ifdef FLOWS
        memories.assign(s.channels, Memory());
#endif
    }

    // The filter's outputs are registers, so they already show what the coming edge transfers.
    void tick() {
        now = UINT64_MAX;
        for (const Channel &channel : channels)
            now = std::min(now, channel.wanted);
        for (unsigned c = 0; c < s.channels; c++) {
#ifdef FLOWS
            top.time_us = now & ((uint64_t{1} << 40) - 1);
            memories[c].step(top, c, s, random);
#endif
            send(c);
            receive(c);
        }
        top.eval();
        edge();
        if (++cycle - progress > PATIENCE) {
            std::cout << "the filter hangs\n";
            std::exit(1);
        }
    }

    // As in the VHDL bench, a word that is due in one cycle is offered at the next edge.
    void send(unsigned c) {
        Channel &channel = channels[c];
        if (!channel.held) {
            set(top.s_axis_tvalid, c, 0);
            if (channel.next == channel.frames.size())
                return;
            const Frame &frame = channel.frames[channel.next];
            uint64_t due = frame.start + channel.offset / s.bytes * s.word_time / 256 + 1;
            progress = cycle;
            if (cycle < due || (channel.offset == 0 && frame.time != now) ||
                random() % 100 < s.input_stall)
                return;
            lag = std::max(lag, cycle - due);
            if (channel.offset == 0)
                channel.later = frame.next_time;
            offer(c, frame);
        }
        channel.held = !get(top.s_axis_tready, c);
        if (!channel.held)
            channel.wanted = channel.later;
        stalls += channel.held;
        input_cycles = cycle;
    }

    void offer(unsigned c, const Frame &frame) {
        Channel &channel = channels[c];
        size_t count = std::min<size_t>(frame.bytes.size() - channel.offset, s.bytes);
        std::copy_n(frame.bytes.begin() + channel.offset, count,
                    bytes_of(top.s_axis_tdata) + c * s.bytes);
        for (unsigned i = 0; i < s.bytes; i++)
            set(top.s_axis_tkeep, c * s.bytes + i, i < count);
        channel.offset += count;
        bool last = channel.offset == frame.bytes.size();
        set(top.s_axis_tvalid, c, 1);
        set(top.s_axis_tlast, c, last);
        set(top.s_axis_tuser, c * TAG_BITS, frame.tag, TAG_BITS);
        if (last) {
            channel.next++;
            channel.offset = 0;
        }
    }

    void receive(unsigned c) {
        bool ready = random() % 100 >= s.output_stall;
        set(top.m_axis_tready, c, ready);
        if (!ready || !get(top.m_axis_tvalid, c))
            return;
        std::string &entry = channels[c].entry;
        if (entry.empty())
            entry = describe(c * (TAG_BITS + s.rules + 2));
        for (unsigned i = c * s.bytes; i < (c + 1) * s.bytes; i++)
            if (get(top.m_axis_tkeep, i)) {
                uint8_t byte = bytes_of(top.m_axis_tdata)[i];
                entry += {DIGITS[byte >> 4], DIGITS[byte & 15]};
            }
        if (get(top.m_axis_tlast, c)) {
            channels[c].log << entry << '\n';
            entry.clear();
        }
    }

    // The start of a log line, from the tuser that begins at bit `user`.
    std::string describe(unsigned user) {
        auto &tuser = top.m_axis_tuser;
        std::string text = std::to_string(get(tuser, user + 2 + s.rules, TAG_BITS)) + ' ' +
                           std::to_string(cycle) + ' ' + DIGITS[get(tuser, user + 1)] +
                           DIGITS[get(tuser, user)] + ' ';
        for (unsigned digit = (s.rules + 3) / 4; digit-- > 0;)
            text += DIGITS[get(tuser, user + 2 + 4 * digit, std::min(4u, s.rules - 4 * digit))];
        return text + (s.rules ? " " : "0 ");
    }

    uint32_t read_register(unsigned offset) {
        top.s_axil_araddr = offset;
        top.s_axil_arvalid = 1;
        while (!top.s_axil_arready)
            tick();
        tick();
        top.s_axil_arvalid = 0;
        while (!top.s_axil_rvalid)
            tick();
        uint32_t value = top.s_axil_rdata;
        tick();
        return value;
    }

    void write_register(unsigned offset, uint32_t value) {
        top.s_axil_awaddr = offset;
        top.s_axil_wdata = value;
        top.s_axil_wstrb = 15;
        top.s_axil_awvalid = top.s_axil_wvalid = 1;
        while (!top.s_axil_awready)
            tick();
        tick();
        top.s_axil_awvalid = top.s_axil_wvalid = 0;
    }

    const Settings s;
    Vfilter top;
    std::vector<Channel> channels;
#ifdef FLOWS
    std::vector<Memory> memories;
#endif
    std::mt19937 random;
    uint64_t now = 0;
    uint64_t frame_count = 0, cycle = 0, progress = 0, input_cycles = 0, stalls = 0, lag = 0;
};

} // namespace

int main(int argc, char **argv) {
    if (argc != 10 + 2 * IS_FLOW_FILTER)
        return 2;
    auto number = [&](int i) { return i < argc ? static_cast<unsigned>(std::stoul(argv[i])) : 0; };
    Settings settings{number(1), number(2), number(3), number(4),  number(5), number(6),
                      number(7), number(8), number(9), number(10), number(11)};
    Verilated::randReset(2);
    Verilated::randSeed(settings.seed + 1);
    Bench(settings).run();
}
