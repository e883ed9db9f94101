-- The packet buffer and the ring of automata that read it.
--
-- Lane i reads row i of the buffer, i cycles after lane 0, and hands its configuration to lane
-- i + 1. The last lane hands it to lane 0, which then reads the packet's next word. So a word
-- that is ordered in cycle t must be followed by the packet's next in cycle t + LANES, and
-- the cycles between serve other packets.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_lanes is
  generic (INDEX : positive);
  port (
    clk           : in  std_logic;
    write_enable  : in  boolean;
    write_address : in  natural range 0 to STAGES(INDEX).ring_words - 1;
    write_data    : in  std_logic_vector(8 * bus_bytes(INDEX) - 1 downto 0);
    read_beat     : in  beat_t;
    read_address  : in  natural range 0 to STAGES(INDEX).ring_words - 1;
    -- The rules matched so far, lanes + match_delay + 1 cycles after read_beat.
    rules         : out std_logic_vector(STAGES(INDEX).match_bits - 1 downto 0));
end entity;

architecture rtl of nfasieve_lanes is
  constant STAGE : stage_t  := STAGES(INDEX);
  constant LANES : positive := STAGE.lanes;
  constant BYTES : positive := STAGE.lane_bytes;

  type addresses_t is array (0 to LANES) of natural range 0 to STAGE.ring_words - 1;
  type states_t is array (0 to LANES - 1) of std_logic_vector(STAGE.state_bits - 1 downto 0);
  type matches_t is array (0 to LANES - 1) of std_logic_vector(STAGE.match_bits - 1 downto 0);

  signal beats     : beats_t(0 to LANES);
  signal addresses : addresses_t;
  signal states    : states_t;
  signal matched   : matches_t;
begin
  beats(0)     <= read_beat;
  addresses(0) <= read_address;

  ring : for i in 0 to LANES - 1 generate
    constant BEFORE : natural := (i + LANES - 1) mod LANES;

    signal data          : std_logic_vector(8 * BYTES - 1 downto 0);
    signal keep          : std_logic_vector(BYTES - 1 downto 0);
    signal last, restart : std_logic;
    signal needed        : boolean;
  begin
    needed <= beats(i).valid and beats(i).bytes > i * BYTES;

    row : entity work.nfasieve_ram
      generic map (8 * BYTES, STAGE.ring_words)
      port map (
        clk, write_enable, write_address, write_data(8 * BYTES * (i + 1) - 1 downto 8 * BYTES * i),
        needed, addresses(i), data);

    process (clk)
    begin
      if rising_edge(clk) then
        beats(i + 1)     <= beats(i);
        addresses(i + 1) <= addresses(i);
        for byte in keep'range loop
          keep(byte) <= to_logic(beats(i).valid and beats(i).bytes > i * BYTES + byte);
        end loop;
        last    <= to_logic(needed and beats(i).last and beats(i).bytes <= (i + 1) * BYTES);
        restart <= to_logic(beats(i).last or not beats(i).valid);
      end if;
    end process;

    position : if i < LANES - 1 generate
      lane : entity work.nfasieve_lane
        generic map (INDEX)
        port map (
          clk => clk, data => data, keep => keep, last => last, restart => '0',
          state_in => states(BEFORE), state_out => states(i),
          match_in => matched(BEFORE), match_out => matched(i), verdict => open);
    else generate
      lane : entity work.nfasieve_lane
        generic map (INDEX)
        port map (
          clk => clk, data => data, keep => keep, last => last, restart => restart,
          state_in => states(BEFORE), state_out => states(i),
          match_in => matched(BEFORE), match_out => matched(i), verdict => rules);
    end generate;
  end generate;
end architecture;
