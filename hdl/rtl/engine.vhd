-- The chain of stages: payloads in on each channel, a verdict for each out, in order.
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
    clk              : in  std_logic;
    reset            : in  boolean;
    in_beat          : in  beats_t(0 to CHANNELS - 1);
    in_data          : in  std_logic_vector(8 * IN_BYTES * CHANNELS - 1 downto 0);
    room             : out boolean_vector(0 to CHANNELS - 1);
    packet_room      : out boolean_vector(0 to CHANNELS - 1);
    verdict_valid    : out boolean_vector(0 to CHANNELS - 1);
    verdict_ready    : in  boolean_vector(0 to CHANNELS - 1);
    verdict_matched  : out boolean_vector(0 to CHANNELS - 1);
    verdict_bypassed : out boolean_vector(0 to CHANNELS - 1);
    verdict_rules    : out std_logic_vector(RULE_COUNT * CHANNELS - 1 downto 0);
    -- CHANNELS entries for each stage, one for each engine and the rest idle.
    passed           : out tallies_t(0 to STAGES'length * CHANNELS - 1);
    next_bypassed    : out tallies_t(0 to STAGES'length * CHANNELS - 1));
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
  signal outcomes            : outcomes_t(beats'range);
  signal data                : std_logic_vector(first_bit(LAST + 1) - 1 downto 0);
  signal rules               : std_logic_vector(RULE_COUNT * engines(LAST) - 1 downto 0);
  signal outcome_rooms       : boolean_vector(beats'range); -- by channel, not by engine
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

      signal source_data  : std_logic_vector(IN_BITS - 1 downto 0);
      signal stage_rules  : std_logic_vector(STAGES(s).match_bits - 1 downto 0);
      signal outcome_room : boolean;
    begin
      feed : if s = 1 generate
        source_data <= in_data(IN_BITS * (e + 1) - 1 downto IN_BITS * e);
      else generate
        constant INPUT : natural := first_bit(s - 1) + e * IN_BITS;
      begin
        source_data <= data(INPUT + IN_BITS - 1 downto INPUT);
      end generate;

      outcome_room <= outcome_rooms(s * CHANNELS + e * SERVED to s * CHANNELS + (e + 1) * SERVED - 1)
                      = (1 to SERVED => true);

      stage : entity work.nfasieve_stage
        generic map (
          INDEX => s, SOURCES => SOURCES, IN_BYTES => out_bits(s - 1) / 8, BYPASS => BYPASS)
        port map (
          clk => clk, reset => reset,
          in_beat => beats(SOURCE to SOURCE + SOURCES - 1), in_data => source_data,
          room => rooms(SOURCE to SOURCE + SOURCES - 1),
          packet_room => packet_rooms(SOURCE to SOURCE + SOURCES - 1),
          outcome => outcomes(HERE), rules => stage_rules, outcome_room => outcome_room,
          out_beat => beats(HERE), out_data => data(OUTPUT + out_bits(s) - 1 downto OUTPUT),
          next_room => rooms(HERE), next_packet_room => packet_rooms(HERE),
          passed => passed(HERE - CHANNELS), next_bypassed => next_bypassed(HERE - CHANNELS));

      final : if s = LAST generate
        rules(RULE_COUNT * (e + 1) - 1 downto RULE_COUNT * e) <= stage_rules;
      end generate;
    end generate;

    unused : for e in engines(s) to CHANNELS - 1 generate
      passed((s - 1) * CHANNELS + e)        <= NO_TALLY;
      next_bypassed((s - 1) * CHANNELS + e) <= NO_TALLY;
    end generate;
  end generate;

  collectors : for c in 0 to CHANNELS - 1 generate
    constant FINAL : natural := c * engines(LAST) / CHANNELS;

    signal own_outcomes : outcomes_t(STAGES'range);
    signal own_rooms    : boolean_vector(STAGES'range);
  begin
    links : for s in STAGES'range generate
      own_outcomes(s)                 <= outcomes(s * CHANNELS + c * engines(s) / CHANNELS);
      outcome_rooms(s * CHANNELS + c) <= own_rooms(s);
    end generate;

    collector : entity work.nfasieve_collector
      generic map (c)
      port map (
        clk => clk, reset => reset, outcomes => own_outcomes, room => own_rooms,
        rules => rules(RULE_COUNT * (FINAL + 1) - 1 downto RULE_COUNT * FINAL),
        out_valid => verdict_valid(c), out_ready => verdict_ready(c),
        out_matched => verdict_matched(c), out_bypassed => verdict_bypassed(c),
        out_rules => verdict_rules(RULE_COUNT * (c + 1) - 1 downto RULE_COUNT * c));
  end generate;
end architecture;
