-- The hold buffer: keeps each frame until its fate is known, then sends it on or drops it, a word
-- a cycle either way. Every output comes from a register.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_gate is
  generic (
    BYTES, TAG_BITS, DEPTH : positive;
    DROP                   : boolean);
  port (
    clk         : in  std_logic;
    reset       : in  boolean;
    in_beat     : in  beat_t;
    in_data     : in  std_logic_vector(8 * BYTES - 1 downto 0);
    in_tag      : in  std_logic_vector(TAG_BITS - 1 downto 0);
    room        : out boolean;
    nearly_full : out boolean;
    fate_valid  : in  boolean;
    fate_ready  : out boolean;
    fate        : in  fate_t;
    stage       : in  natural range 0 to STAGES'high; -- that was bypassed
    rules       : in  std_logic_vector(RULE_COUNT - 1 downto 0);
    m_tvalid    : out std_logic;
    m_tready    : in  std_logic;
    m_tdata     : out std_logic_vector(8 * BYTES - 1 downto 0);
    m_tkeep     : out std_logic_vector(BYTES - 1 downto 0);
    m_tlast     : out std_logic;
    m_tuser     : out std_logic_vector(TAG_BITS + RULE_COUNT + 1 downto 0);
    released    : out tallies_t(0 to FATES - 1);
    bypassed    : out tallies_t(STAGES'range));
end entity;

architecture rtl of nfasieve_gate is
  constant SIDE_BITS : positive := TAG_BITS + beat_bits_t'length;

  type word_t is record
    data : std_logic_vector(m_tdata'range);
    keep : std_logic_vector(m_tkeep'range);
    last : std_logic;
    user : std_logic_vector(m_tuser'range);
  end record;

  signal in_side, head_side : std_logic_vector(SIDE_BITS - 1 downto 0);
  signal head_data          : std_logic_vector(in_data'range);
  signal head_valid, take   : boolean;
  signal head               : beat_t;
  signal level              : natural range 0 to DEPTH;
  signal spare_full         : boolean; -- the spare register keeps m_tready away from the RAM
begin
  in_side <= in_tag & to_bits(in_beat);

  hold : entity work.nfasieve_fifo
    generic map (BITS => 8 * BYTES, DEPTH => DEPTH, SIDE_BITS => SIDE_BITS)
    port map (
      clk => clk, reset => reset, room => room, level => level,
      in_valid => in_beat.valid, in_data => in_data, in_side => in_side,
      out_valid => head_valid, out_ready => take, out_data => head_data, out_side => head_side);

  head       <= to_beat(head_side(beat_bits_t'range), head_valid);
  take       <= head_valid and fate_valid and not spare_full;
  fate_ready <= take and head.last;

  process (clk)
    variable word, spare, leaving : word_t;
    variable sends                : boolean;
  begin
    if rising_edge(clk) then
      nearly_full <= level >= DEPTH - 2 * SLACK_WORDS;
      for each in fate_t loop
        released(fate_t'pos(each)) <= tally(head, take and fate = each and not reset);
      end loop;
      for s in STAGES'range loop
        bypassed(s) <= tally(head, take and stage = s and not reset);
      end loop;

      sends     := take and not (DROP and fate = FATE_REJECTED);
      word.data := head_data;
      word.keep := to_keep(head.bytes, BYTES);
      word.last := to_logic(head.last);
      word.user := head_side(SIDE_BITS - 1 downto beat_bits_t'length) & rules &
                   to_logic(fate = FATE_UNPARSED or fate = FATE_BYPASSED) &
                   to_logic(fate = FATE_MATCHED);
      leaving   := spare when spare_full else word;

      if m_tready = '1' or m_tvalid = '0' then
        m_tvalid   <= to_logic(sends or spare_full);
        spare_full <= false;
        if sends or spare_full then
          m_tdata <= leaving.data;
          m_tkeep <= leaving.keep;
          m_tlast <= leaving.last;
          m_tuser <= leaving.user;
        end if;
      elsif sends then
        spare_full <= true;
      end if;
      if not spare_full then
        spare := word;
      end if;

      if reset then
        m_tvalid    <= '0';
        spare_full  <= false;
        nearly_full <= false;
      end if;
    end if;
  end process;
end architecture;
