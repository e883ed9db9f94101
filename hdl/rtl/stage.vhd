-- One engine of a stage: a queue for each source, the ring, and the way on to the next stage.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_stage is
  generic (
    INDEX, SOURCES, IN_BYTES : positive;
    BYPASS                   : boolean);
  port (
    clk              : in  std_logic;
    reset            : in  boolean;
    in_beat          : in  beats_t(0 to SOURCES - 1);
    in_data          : in  std_logic_vector(8 * IN_BYTES * SOURCES - 1 downto 0);
    room             : out boolean_vector(0 to SOURCES - 1);
    packet_room      : out boolean_vector(0 to SOURCES - 1);
    outcome          : out outcome_t;
    channel          : out channel_t; -- of the outcome
    rules            : out std_logic_vector(STAGES(INDEX).match_bits - 1 downto 0);
    outcome_room     : in  boolean;
    out_beat         : out beat_t;
    out_data         : out std_logic_vector(8 * bus_bytes(INDEX) - 1 downto 0);
    next_room        : in  boolean;
    next_packet_room : in  boolean;
    passed           : out tally_t);
end entity;

architecture rtl of nfasieve_stage is
  constant BITS : positive := 8 * bus_bytes(INDEX);

  signal queued_beat  : beats_t(0 to SOURCES - 1);
  signal queued_ready : boolean_vector(0 to SOURCES - 1);
  signal queued_data  : std_logic_vector(BITS * SOURCES - 1 downto 0);

  signal beat                                 : beat_t;
  signal data                                 : std_logic_vector(BITS - 1 downto 0);
  signal room_in_ring, room_onward, both_room : boolean;

  signal judged, offered, taken, matched, refused : boolean;
  signal length                                   : length_t;
begin
  queues : for i in 0 to SOURCES - 1 generate
    queue : entity work.nfasieve_queue
      generic map (IN_BYTES, bus_bytes(INDEX), STAGES(INDEX).queue_bytes)
      port map (
        clk => clk, reset => reset, room => room(i), packet_room => packet_room(i),
        in_beat => in_beat(i),
        in_data => in_data(8 * IN_BYTES * (i + 1) - 1 downto 8 * IN_BYTES * i),
        out_beat => queued_beat(i), out_ready => queued_ready(i),
        out_data => queued_data(BITS * (i + 1) - 1 downto BITS * i));
  end generate;

  both_room <= room_in_ring and room_onward;

  arbiter : entity work.nfasieve_arbiter
    generic map (SOURCES, bus_bytes(INDEX))
    port map (
      clk => clk, reset => reset, in_beat => queued_beat, in_ready => queued_ready,
      in_data => queued_data, room => both_room, out_beat => beat, out_data => data);

  ring : entity work.nfasieve_ring
    generic map (INDEX)
    port map (
      clk => clk, reset => reset, in_beat => beat, in_data => data, room => room_in_ring,
      out_valid => judged, out_ready => taken, out_matched => matched, out_rules => rules,
      out_length => length, out_channel => channel);

  offered <= judged and outcome_room;

  onward : if INDEX < STAGES'high generate
    forward : entity work.nfasieve_forward
      generic map (INDEX, BYPASS)
      port map (
        clk => clk, reset => reset, in_beat => beat, in_data => data, room => room_onward,
        verdict_valid => offered, verdict_ready => taken, matched => matched,
        refused => refused, next_room => next_room, next_packet_room => next_packet_room,
        out_beat => out_beat, out_data => out_data);
  else generate
    room_onward <= true;
    taken       <= offered;
    refused     <= false;
    out_beat    <= NO_BEAT;
    out_data    <= (others => '0');
  end generate;

  outcome <= (valid => taken, matched => matched, refused => refused);

  process (clk)
  begin
    if rising_edge(clk) then
      passed <= (1, length) when taken and matched and not reset else NO_TALLY;
    end if;
  end process;
end architecture;
