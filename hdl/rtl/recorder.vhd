-- Cuts frames into the delay line's records, and puts a header in front of each. A record waits
-- here until it is whole, since its header gives its size, and until its frame's keys are known.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_recorder is
  generic (BYTES, TAG_BITS : positive);
  port (
    clk       : in  std_logic;
    reset     : in  boolean;
    in_beat   : in  beat_t;
    in_data   : in  std_logic_vector(8 * BYTES - 1 downto 0);
    in_stamp  : in  std_logic_vector(TAG_AT + TAG_BITS - 1 downto time_bits'low); -- tag and time
    key_valid : in  boolean; -- once for each frame, soon after its first 128 bytes
    key       : in  std_logic_vector(time_bits'low - 1 downto 0); -- the rest of the ticket
    room      : out boolean;
    out_beat  : out beat_t;  -- `last` ends a record
    out_data  : out std_logic_vector(8 * BYTES - 1 downto 0);
    out_room  : in  boolean);
end entity;

architecture rtl of nfasieve_recorder is
  constant HEADER : positive := header_size(TAG_BITS);
  constant DEPTH  : positive := 2 * RECORD_BYTES / BYTES + 2 * SLACK_WORDS;
  constant SLOTS  : positive := 2 ** log2(DEPTH);

  subtype header_t is std_logic_vector(8 * HEADER - 1 downto 0);

  type registers_t is record
    size                : natural range 0 to RECORD_BYTES; -- of the record that is coming in
    stamp               : std_logic_vector(in_stamp'range);
    in_record, in_frame : boolean;
    carry               : header_t; -- the top of the word before
    tail_bytes          : natural range 0 to HEADER; -- of the carry, that need a word to themselves
    beat                : beat_t;
    data                : std_logic_vector(out_data'range);
  end record;

  signal r : registers_t;

  signal cut, head                : beat_t;
  signal cut_bits, head_bits      : beat_bits_t;
  signal head_data                : std_logic_vector(in_data'range);
  signal ends, head_valid, take   : boolean;
  signal whole, starts            : boolean;
  signal keyed, uses_key          : boolean;
  signal in_extent, extent        : std_logic_vector(LAST_BIT downto size_bits'low);
  signal first_stamp, stamp       : std_logic_vector(in_stamp'range);
  signal fields                   : std_logic_vector(TICKET_AT + stamp'high downto 0);
  signal oldest_key               : std_logic_vector(key'range);
begin
  assert HEADER <= BYTES report "the tag is too wide for the frame ports" severity failure;

  cut <= (valid => in_beat.valid, last => in_beat.last or r.size = RECORD_BYTES - BYTES,
          unchecked => false, bytes => in_beat.bytes, channel => 0);

  cut_bits    <= to_bits(cut);
  ends        <= cut.valid and cut.last;
  in_extent   <= to_logic(in_beat.last) & to_vector(HEADER + r.size + in_beat.bytes, 12);
  first_stamp <= in_stamp when r.size = 0 else r.stamp;

  words : entity work.nfasieve_fifo
    generic map (BITS => 8 * BYTES, DEPTH => SLOTS, SIDE_BITS => beat_bits_t'length)
    port map (
      clk => clk, reset => reset, room => room,
      in_valid => in_beat.valid, in_data => in_data, in_side => cut_bits,
      out_valid => head_valid, out_ready => take, out_data => head_data, out_side => head_bits);

  records : entity work.nfasieve_fifo
    generic map (BITS => extent'length, DEPTH => SLOTS, SIDE_BITS => stamp'length)
    port map (
      clk => clk, reset => reset, in_valid => ends, in_data => in_extent, in_side => first_stamp,
      out_valid => whole, out_ready => starts, out_data => extent, out_side => stamp);

  frames : entity work.nfasieve_fifo
    generic map (BITS => key'length, DEPTH => SLOTS)
    port map (
      clk => clk, reset => reset, in_valid => key_valid, in_data => key,
      out_valid => keyed, out_ready => uses_key, out_data => oldest_key);

  head     <= to_beat(head_bits, head_valid);
  take     <= head_valid and out_room and r.tail_bytes = 0 and
              (r.in_record or (whole and (r.in_frame or keyed)));
  starts   <= take and not r.in_record;
  uses_key <= starts and not r.in_frame;
  fields   <= stamp & oldest_key & extent & RECORD_SIGN;

  out_beat <= r.beat;
  out_data <= r.data;

  process (clk)
    variable low    : header_t;
    variable wide   : std_logic_vector(8 * (BYTES + HEADER) - 1 downto 0);
    variable spills : boolean;
  begin
    if rising_edge(clk) then
      if in_beat.valid then
        r.size  <= 0 when cut.last else r.size + BYTES;
        r.stamp <= first_stamp;
      end if;

      r.beat.valid <= take or r.tail_bytes /= 0;
      if take or r.tail_bytes /= 0 then
        low := r.carry;
        if starts then
          low := std_logic_vector(resize(unsigned(fields), low'length));
        end if;
        wide    := head_data & low;
        r.data  <= wide(r.data'range);
        r.carry <= wide(wide'high downto 8 * BYTES);
      end if;

      if take then
        spills       := head.bytes > BYTES - HEADER;
        r.beat.last  <= head.last and not spills;
        r.beat.bytes <= BYTES when spills else head.bytes + HEADER;
        r.in_record  <= not head.last;
        if head.last and spills then
          r.tail_bytes <= head.bytes - (BYTES - HEADER);
        end if;
      else
        r.beat.last  <= true;
        r.beat.bytes <= r.tail_bytes;
        r.tail_bytes <= 0;
      end if;
      r.beat.unchecked <= false;
      r.beat.channel   <= 0;
      if starts then
        r.in_frame <= extent(LAST_BIT) = '0';
      end if;

      if reset then
        r.size       <= 0;
        r.in_record  <= false;
        r.in_frame   <= false;
        r.tail_bytes <= 0;
        r.beat.valid <= false;
      end if;
    end if;
  end process;
end architecture;
