-- The queue in front of a stage: a FIFO that converts between the two bus widths. It is as wide as
-- the wider one, so a burst enters at full speed. A packet leaves in as few words as it needs.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_queue is
  generic (IN_BYTES, OUT_BYTES, CAPACITY_BYTES : positive);
  port (
    clk         : in  std_logic;
    reset       : in  boolean;
    in_beat     : in  beat_t;
    in_data     : in  std_logic_vector(8 * IN_BYTES - 1 downto 0);
    room        : out boolean; -- for a few more words
    packet_room : out boolean; -- for a whole packet of the largest size
    out_beat    : out beat_t;
    out_ready   : in  boolean;
    out_data    : out std_logic_vector(8 * OUT_BYTES - 1 downto 0));
end entity;

architecture rtl of nfasieve_queue is
  constant WIDTH : positive := larger(IN_BYTES, OUT_BYTES);
  constant DEPTH : positive := CAPACITY_BYTES / WIDTH;
  constant PARTS : positive := WIDTH / OUT_BYTES;

  signal wide_beat, head_beat   : beat_t;
  signal wide_bits, head_bits   : beat_bits_t;
  signal wide_data, head_data   : std_logic_vector(8 * WIDTH - 1 downto 0);
  signal head_valid, head_ready : boolean;
  signal level                  : natural range 0 to DEPTH;
  signal part                   : natural range 0 to PARTS - 1;
  signal last_part, is_short    : boolean;
  signal part_bytes             : byte_count_t;
begin
  widen : entity work.nfasieve_widen
    generic map (IN_BYTES, WIDTH)
    port map (clk, reset, in_beat, in_data, wide_beat, wide_data);

  wide_bits <= to_bits(wide_beat);

  fifo : entity work.nfasieve_fifo
    generic map (BITS => 8 * WIDTH, DEPTH => DEPTH, SIDE_BITS => beat_bits_t'length)
    port map (
      clk => clk, reset => reset, room => room, level => level,
      in_valid => wide_beat.valid, in_data => wide_data, in_side => wide_bits,
      out_valid => head_valid, out_ready => head_ready, out_data => head_data,
      out_side => head_bits);

  head_beat  <= to_beat(head_bits, head_valid);
  last_part  <= head_beat.bytes <= (part + 1) * OUT_BYTES;
  head_ready <= out_ready and last_part;
  out_data   <= part_of(head_data, part, 8 * OUT_BYTES);

  is_short   <= last_part and (head_beat.bytes mod OUT_BYTES /= 0 or head_beat.bytes = 0);
  part_bytes <= head_beat.bytes mod OUT_BYTES when is_short else OUT_BYTES;
  out_beat   <= (valid => head_valid, last => head_beat.last and last_part, unchecked => false,
                 bytes => part_bytes, channel => head_beat.channel);

  process (clk)
  begin
    if rising_edge(clk) then
      packet_room <= level < DEPTH - MAX_BYTES / WIDTH - 2 * SLACK_WORDS;
      if head_valid and out_ready then
        part <= 0 when last_part else (part + 1) mod PARTS;
      end if;

      if reset then
        part        <= 0;
        packet_room <= true;
      end if;
    end if;
  end process;
end architecture;
