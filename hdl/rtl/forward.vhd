-- Keeps a stage's packets until their verdicts come, and sends those that match to the next stage.
-- With BYPASS, one that the next stage has no room for is discarded and reported as refused.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_forward is
  generic (
    INDEX  : positive;
    BYPASS : boolean);
  port (
    clk              : in  std_logic;
    reset            : in  boolean;
    in_beat          : in  beat_t;
    in_data          : in  std_logic_vector(8 * bus_bytes(INDEX) - 1 downto 0);
    room             : out boolean;
    verdict_valid    : in  boolean;
    verdict_ready    : out boolean;
    matched          : in  boolean;
    refused          : out boolean; -- with verdict_ready
    next_room        : in  boolean;
    next_packet_room : in  boolean;
    out_beat         : out beat_t;
    out_data         : out std_logic_vector(8 * bus_bytes(INDEX) - 1 downto 0));
end entity;

architecture rtl of nfasieve_forward is
  signal in_bits, head_bits : beat_bits_t;
  signal head_data          : std_logic_vector(in_data'range);
  signal head_valid, take   : boolean;
  signal in_packet, sending : boolean;
begin
  in_bits <= to_bits(in_beat);

  fifo : entity work.nfasieve_fifo
    generic map (
      BITS => in_data'length, DEPTH => STAGES(INDEX).ring_words, SIDE_BITS => beat_bits_t'length)
    port map (
      clk => clk, reset => reset, room => room,
      in_valid => in_beat.valid, in_data => in_data, in_side => in_bits,
      out_valid => head_valid, out_ready => take, out_data => head_data, out_side => head_bits);

  take          <= head_valid and next_room and (in_packet or verdict_valid);
  verdict_ready <= take and not in_packet;
  refused       <= BYPASS and matched and not next_packet_room;

  process (clk)
    variable beat : beat_t;
    variable send : boolean;
  begin
    if rising_edge(clk) then
      send     := sending when in_packet else matched and not refused;
      beat     := to_beat(head_bits, take and send);
      out_beat <= beat;
      if beat.valid then
        out_data <= head_data;
      end if;
      if take then
        sending   <= send;
        in_packet <= not beat.last;
      end if;

      if reset then
        in_packet      <= false;
        out_beat.valid <= false;
      end if;
    end if;
  end process;
end architecture;
