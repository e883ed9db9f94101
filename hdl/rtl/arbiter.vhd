-- Joins several queues into one stream, a whole packet at a time, in turn.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_arbiter is
  generic (SOURCES, BYTES : positive);
  port (
    clk      : in  std_logic;
    reset    : in  boolean;
    in_beat  : in  beats_t(0 to SOURCES - 1);
    in_ready : out boolean_vector(0 to SOURCES - 1);
    in_data  : in  std_logic_vector(8 * BYTES * SOURCES - 1 downto 0);
    room     : in  boolean;
    out_beat : out beat_t;
    out_data : out std_logic_vector(8 * BYTES - 1 downto 0));
end entity;

architecture rtl of nfasieve_arbiter is
  signal granted   : natural range 0 to SOURCES - 1;
  signal in_packet : boolean;
begin
  ready : for source in 0 to SOURCES - 1 generate
    in_ready(source) <= room and granted = source;
  end generate;

  process (clk)
    variable beat    : beat_t;
    variable waiting : natural range 0 to SOURCES - 1;
    variable busy    : boolean;
  begin
    if rising_edge(clk) then
      beat := in_beat(0);
      for source in 0 to SOURCES - 1 loop
        if granted = source then
          beat := in_beat(source);
        end if;
      end loop;
      beat.valid := beat.valid and room;
      out_beat   <= beat;

      if beat.valid then
        for source in 0 to SOURCES - 1 loop
          if granted = source or SOURCES = 1 then
            out_data <= in_data(8 * BYTES * (source + 1) - 1 downto 8 * BYTES * source);
          end if;
        end loop;
      end if;

      -- The first waiting source after the granted one, going round.
      waiting := granted;
      for source in SOURCES - 1 downto 0 loop
        if in_beat(source).valid and source < granted then
          waiting := source;
        end if;
      end loop;
      for source in SOURCES - 1 downto 0 loop
        if in_beat(source).valid and source > granted then
          waiting := source;
        end if;
      end loop;

      busy      := not beat.last when beat.valid else in_packet;
      in_packet <= busy;
      if room and not busy then
        granted <= waiting;
      end if;

      if reset then
        granted        <= 0;
        in_packet      <= false;
        out_beat.valid <= false;
      end if;
    end if;
  end process;
end architecture;
