-- Turns the delay line's words back into frames, and gives each frame's ticket no later than its
-- first word. What is neither a record nor padding is skipped, a granule at a time: so it finds the
-- records again after a memory fault.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_unpacker is
  generic (BYTES, TAG_BITS : positive);
  port (
    clk          : in  std_logic;
    reset        : in  boolean;
    in_valid     : in  boolean;
    in_ready     : out boolean;
    in_data      : in  std_logic_vector(8 * BYTES - 1 downto 0);
    out_beat     : out beat_t;
    out_data     : out std_logic_vector(8 * BYTES - 1 downto 0);
    ticket_valid : out boolean;
    ticket       : out std_logic_vector(TAG_AT + TAG_BITS - 1 downto 0);
    out_room     : in  boolean);
end entity;

architecture rtl of nfasieve_unpacker is
  constant HEADER   : positive := header_size(TAG_BITS);
  constant GRANULES : positive := BYTES / GRANULE_BYTES;

  subtype word_t is std_logic_vector(in_data'range);
  subtype size_t is natural range 0 to 4095;

  type registers_t is record
    -- The word in which the next piece starts.
    word             : word_t;
    loaded           : boolean;
    offset           : natural range 0 to GRANULES - 1;
    left             : size_t; -- bytes of the record; 0 between records
    -- A word's worth of the record.
    piece            : word_t;
    piece_valid      : boolean;
    first, last      : boolean;
    piece_bytes      : natural range 0 to BYTES;
    -- The piece before, whose top is the start of an output word.
    held             : word_t;
    holds, held_last : boolean;
    held_bytes       : natural range 0 to BYTES;
    in_frame         : boolean; -- the last record did not end its frame
    beat             : beat_t;
    data             : word_t;
  end record;

  signal r : registers_t;

  signal start            : std_logic_vector(63 downto 0);
  signal size             : size_t;
  signal is_record, moves : boolean;
  signal reach            : natural range 0 to 2 * GRANULES - 1; -- the offset after this piece
begin
  start     <= part_of(r.word, r.offset, 64);
  size      <= r.left when r.left /= 0 else to_natural(start(size_bits));
  is_record <= r.left /= 0 or (start(sign_bits) = RECORD_SIGN and size >= HEADER);
  reach     <= r.offset + (smaller(size, BYTES) + GRANULE_BYTES - 1) / GRANULE_BYTES
               when is_record else GRANULES when start(sign_bits) = PADDING_SIGN else r.offset + 1;
  moves     <= r.loaded and out_room and (reach <= GRANULES or in_valid);
  in_ready  <= not r.loaded or (moves and reach >= GRANULES);

  ticket_valid <= r.piece_valid and r.first and not r.in_frame;
  ticket       <= r.piece(TICKET_AT + ticket'high downto TICKET_AT);
  out_beat     <= r.beat;
  out_data     <= r.data;

  process (clk)
    variable wide        : std_logic_vector(16 * BYTES - 1 downto 0);
    variable sends, ends : boolean;
  begin
    if rising_edge(clk) then
      if in_ready then
        r.loaded <= in_valid;
      end if;
      if in_ready and in_valid then
        r.word <= in_data;
      end if;

      r.piece_valid <= moves and is_record;
      if moves then
        r.offset <= reach mod GRANULES;
      end if;
      if moves and is_record then
        r.piece       <= rotated(spliced(in_data, r.word, r.offset), r.offset);
        r.first       <= r.left = 0;
        r.last        <= size <= BYTES;
        r.piece_bytes <= smaller(size, BYTES);
        r.left        <= size - smaller(size, BYTES);
      end if;

      -- A last piece of no more than HEADER bytes only completes the word before it.
      sends := r.holds and (r.held_last or r.piece_valid);
      ends  := r.held_last or (r.last and r.piece_bytes <= HEADER);
      if sends then
        wide         := r.piece & r.held;
        r.data       <= wide(8 * (BYTES + HEADER) - 1 downto 8 * HEADER);
        r.beat.last  <= ends and not r.in_frame;
        r.beat.bytes <= r.held_bytes - HEADER when r.held_last else
                        BYTES - HEADER + r.piece_bytes when ends else BYTES;
        r.holds      <= false;
      end if;
      r.beat.valid     <= sends;
      r.beat.unchecked <= false;
      r.beat.channel   <= 0;
      if r.piece_valid then
        r.held       <= r.piece;
        r.holds      <= r.first or r.piece_bytes > HEADER or not r.last;
        r.held_last  <= r.last;
        r.held_bytes <= r.piece_bytes;
        if r.first then
          r.in_frame <= r.piece(LAST_BIT) = '0';
        end if;
      end if;

      if reset then
        r.loaded      <= false;
        r.offset      <= 0;
        r.left        <= 0;
        r.piece_valid <= false;
        r.holds       <= false;
        r.in_frame    <= false;
        r.beat.valid  <= false;
      end if;
    end if;
  end process;
end architecture;
