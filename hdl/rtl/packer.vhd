-- Packs records into full words, each record starting on the next granule. When no more come, it
-- pads the last word, so that no record is left behind.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_packer is
  generic (BYTES : positive);
  port (
    clk       : in  std_logic;
    reset     : in  boolean;
    in_beat   : in  beat_t;
    in_data   : in  std_logic_vector(8 * BYTES - 1 downto 0);
    out_valid : out boolean;
    out_data  : out std_logic_vector(8 * BYTES - 1 downto 0);
    out_room  : in  boolean);
end entity;

architecture rtl of nfasieve_packer is
  constant GRANULES : positive := BYTES / GRANULE_BYTES;
  constant PATIENCE : positive := 63; -- cycles; longer than the longest record takes to arrive

  subtype word_t is std_logic_vector(in_data'range);
  subtype level_t is natural range 0 to GRANULES - 1;

  type registers_t is record
    level         : level_t;
    idle          : natural range 0 to PATIENCE;
    in_record     : boolean;
    -- A piece, turned to its place in the word.
    moved, fills  : boolean;
    moved_level   : level_t;
    piece         : word_t;
    residue, word : word_t;
    valid         : boolean;
  end record;

  signal r : registers_t;
begin
  out_valid <= r.valid;
  out_data  <= r.word;

  process (clk)
    variable pads         : boolean;
    variable total        : natural range 0 to 2 * GRANULES - 1;
    variable sign         : std_logic_vector(sign_bits);
    variable piece, whole : word_t;
  begin
    if rising_edge(clk) then
      pads := r.idle = PATIENCE and r.level /= 0 and out_room and not in_beat.valid;
      if in_beat.valid or r.in_record then
        r.idle <= 0;
      elsif r.idle /= PATIENCE then
        r.idle <= r.idle + 1;
      end if;

      r.moved <= in_beat.valid or pads;
      if in_beat.valid or pads then
        if pads then
          total := GRANULES;
          sign  := PADDING_SIGN;
        else
          total := r.level + (in_beat.bytes + GRANULE_BYTES - 1) / GRANULE_BYTES;
          sign  := in_data(sign_bits);
        end if;
        piece         := in_data(in_data'high downto 8) & sign;
        r.piece       <= rotated(piece, (GRANULES - r.level) mod GRANULES);
        r.moved_level <= r.level;
        r.fills       <= total >= GRANULES;
        r.level       <= total mod GRANULES;
        r.in_record   <= in_beat.valid and not in_beat.last;
      end if;

      r.valid <= r.moved and r.fills;
      if r.moved then
        whole     := spliced(r.residue, r.piece, r.moved_level);
        r.word    <= whole;
        r.residue <= r.piece when r.fills else whole;
      end if;

      if reset then
        r.level     <= 0;
        r.idle      <= 0;
        r.in_record <= false;
        r.moved     <= false;
        r.valid     <= false;
      end if;
    end if;
  end process;
end architecture;
