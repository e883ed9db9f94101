-- The chain of stages: payloads in on each channel, each stage's outcomes out, in order.
-- An engine of a later stage serves an equal group of neighbouring channels.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_engine is
  generic (
    IN_BYTES : positive;
    BYPASS   : boolean);
  port (
    clk          : in  std_logic;
    reset        : in  boolean;
    in_beat      : in  beats_t(0 to CHANNELS - 1);
    in_data      : in  std_logic_vector(8 * IN_BYTES * CHANNELS - 1 downto 0);
    room         : out boolean_vector(0 to CHANNELS - 1);
    packet_room  : out boolean_vector(0 to CHANNELS - 1);
    -- For each channel, an entry for each stage; and the rules of its last stage's outcome.
    outcomes     : out outcomes_t(0 to CHANNELS * STAGES'length - 1);
    outcome_room : in  boolean_vector(0 to CHANNELS * STAGES'length - 1);
    rules        : out std_logic_vector(RULE_COUNT * CHANNELS - 1 downto 0);
    -- CHANNELS entries for each stage, one for each engine and the rest idle.
    passed       : out tallies_t(0 to STAGES'length * CHANNELS - 1));
end entity;

architecture rtl of nfasieve_engine is
  constant LAST : positive := STAGES'high;

  -- Stage 0 stands for the inputs.
  function engines(s : natural) return positive is
  begin
    if s = 0 then
      return CHANNELS;
    end if;
    return STAGES(s).engines;
  end function;

  function out_bits(s : natural) return positive is
  begin
    if s = 0 then
      return 8 * IN_BYTES;
    end if;
    return 8 * bus_bytes(s);
  end function;

  -- Where stage s starts in `data`.
  function first_bit(s : positive) return natural is
    variable bits : natural := 0;
  begin
    for before in 1 to s - 1 loop
      bits := bits + engines(before) * out_bits(before);
    end loop;
    return bits;
  end function;

  -- What leaves engine e of stage s is at index s * CHANNELS + e.
  signal beats               : beats_t(0 to (LAST + 1) * CHANNELS - 1);
  signal rooms, packet_rooms : boolean_vector(beats'range);
  signal data                : std_logic_vector(first_bit(LAST + 1) - 1 downto 0);
begin
  beats(0 to CHANNELS - 1) <= in_beat;
  room                     <= rooms(0 to CHANNELS - 1);
  packet_room              <= packet_rooms(0 to CHANNELS - 1);

  rooms(LAST * CHANNELS to rooms'high)        <= (others => true);
  packet_rooms(LAST * CHANNELS to rooms'high) <= (others => true);

  chain : for s in STAGES'range generate
    constant SOURCES : positive := engines(s - 1) / engines(s);
    constant SERVED  : positive := CHANNELS / engines(s);
    constant IN_BITS : positive := SOURCES * out_bits(s - 1);
  begin
    used : for e in 0 to engines(s) - 1 generate
      constant SOURCE : natural := (s - 1) * CHANNELS + e * SOURCES;
      constant HERE   : natural := s * CHANNELS + e;
      constant OUTPUT : natural := first_bit(s) + e * out_bits(s);

      signal source_data : std_logic_vector(IN_BITS - 1 downto 0);
      signal outcome     : outcome_t;
      signal channel     : channel_t;
      signal own_rules   : std_logic_vector(STAGES(s).match_bits - 1 downto 0);
      signal own_rooms   : boolean_vector(e * SERVED to (e + 1) * SERVED - 1);
      signal all_room    : boolean;
    begin
      feed : if s = 1 generate
        source_data <= in_data(IN_BITS * (e + 1) - 1 downto IN_BITS * e);
      else generate
        constant INPUT : natural := first_bit(s - 1) + e * IN_BITS;
      begin
        source_data <= data(INPUT + IN_BITS - 1 downto INPUT);
      end generate;

      served_channels : for c in own_rooms'range generate
        own_rooms(c)               <= outcome_room(c * LAST + s - 1);
        outcomes(c * LAST + s - 1) <= (valid => outcome.valid and channel = c,
                                       matched => outcome.matched, refused => outcome.refused);

        final : if s = LAST generate
          rules(RULE_COUNT * (c + 1) - 1 downto RULE_COUNT * c) <= own_rules;
        end generate;
      end generate;

      all_room <= own_rooms = (own_rooms'range => true);

      stage : entity work.nfasieve_stage
        generic map (
          INDEX => s, SOURCES => SOURCES, IN_BYTES => out_bits(s - 1) / 8, BYPASS => BYPASS)
        port map (
          clk => clk, reset => reset,
          in_beat => beats(SOURCE to SOURCE + SOURCES - 1), in_data => source_data,
          room => rooms(SOURCE to SOURCE + SOURCES - 1),
          packet_room => packet_rooms(SOURCE to SOURCE + SOURCES - 1),
          outcome => outcome, channel => channel, rules => own_rules, outcome_room => all_room,
          out_beat => beats(HERE), out_data => data(OUTPUT + out_bits(s) - 1 downto OUTPUT),
          next_room => rooms(HERE), next_packet_room => packet_rooms(HERE),
          passed => passed(HERE - CHANNELS));
    end generate;

    unused : for e in engines(s) to CHANNELS - 1 generate
      beats(s * CHANNELS + e)        <= NO_BEAT;
      passed((s - 1) * CHANNELS + e) <= NO_TALLY;

      idle : if s < LAST generate
        rooms(s * CHANNELS + e)        <= true;
        packet_rooms(s * CHANNELS + e) <= true;
      end generate;
    end generate;
  end generate;
end architecture;
