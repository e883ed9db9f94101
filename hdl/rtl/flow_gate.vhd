-- The far end of the delay line: waits until a frame is due, looks its keys up, renews their marks,
-- and sends the frame on or drops it.
--
-- A frame is due when every frame that came up to `look_back` after it has left its mark. One that
-- cannot wait so long has not had its look-back, and so passes whatever the table says.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_flow_gate is
  generic (
    BYTES, TAG_BITS : positive;
    DROP            : boolean);
  port (
    clk                      : in  std_logic;
    reset                    : in  boolean;
    in_beat                  : in  beat_t;
    in_data                  : in  std_logic_vector(8 * BYTES - 1 downto 0);
    ticket_valid             : in  boolean;
    ticket                   : in  std_logic_vector(TAG_AT + TAG_BITS - 1 downto 0);
    room                     : out boolean;
    settled, look_back       : in  time_t;
    crowded, unfiltered      : in  boolean;
    flow_lookup, pair_lookup : out request_t;
    lookup_ready             : in  boolean;
    flow_answer, pair_answer : in  answer_t;
    renewal                  : out mark_t;
    renewal_ready            : in  boolean;
    skipped                  : out boolean; -- a frame passes without a look-up
    judged                   : out boolean;
    m_tvalid                 : out std_logic;
    m_tready                 : in  std_logic;
    m_tdata                  : out std_logic_vector(8 * BYTES - 1 downto 0);
    m_tkeep                  : out std_logic_vector(BYTES - 1 downto 0);
    m_tlast                  : out std_logic;
    m_tuser                  : out std_logic_vector(TAG_BITS + 1 downto 0);
    released                 : out tallies_t(0 to REASONS - 1));
end entity;

architecture rtl of nfasieve_flow_gate is
  constant DEPTH : positive := 64;

  type word_t is record
    data : std_logic_vector(m_tdata'range);
    keep : std_logic_vector(m_tkeep'range);
    last : std_logic;
    user : std_logic_vector(m_tuser'range);
  end record;

  type registers_t is record
    flow_renewed, pair_renewed : boolean;
    skipped, judged            : boolean;
    released                   : tallies_t(released'range);
    valid, spare_full          : boolean; -- the spare register keeps m_tready away from the RAM
    word, spare                : word_t;
  end record;

  signal r : registers_t;

  signal in_bits, head_bits     : beat_bits_t;
  signal head_data              : std_logic_vector(in_data'range);
  signal head                   : beat_t;
  signal head_valid, take, ends : boolean;

  signal waiting, asked           : std_logic_vector(ticket'range);
  signal waits, due, goes, looks  : boolean;
  signal in_how, how              : std_logic_vector(2 downto 0); -- unfiltered, early, looked up
  signal was_asked, looked        : boolean;
  signal in_answer, answer        : std_logic_vector(2 downto 0); -- stale pair and flow, marked
  signal answered, uses_answer    : boolean;
  signal known                    : boolean;
  signal renews_flow, renews_pair : boolean;
  signal reason                   : reason_t;

  function pair_of(bits : std_logic_vector) return hash_t is
  begin
    return to_vector(0, FLOW_HASH_BITS - PAIR_HASH_BITS) & bits(pair_bits);
  end function;
begin
  in_bits <= to_bits(in_beat);

  words : entity work.nfasieve_fifo
    generic map (BITS => 8 * BYTES, DEPTH => DEPTH, SIDE_BITS => beat_bits_t'length)
    port map (
      clk => clk, reset => reset, room => room,
      in_valid => in_beat.valid, in_data => in_data, in_side => in_bits,
      out_valid => head_valid, out_ready => take, out_data => head_data, out_side => head_bits);

  -- Each frame in these three has a word in the first, so they cannot overflow.
  tickets : entity work.nfasieve_fifo
    generic map (BITS => ticket'length, DEPTH => DEPTH)
    port map (
      clk => clk, reset => reset, in_valid => ticket_valid, in_data => ticket,
      out_valid => waits, out_ready => goes, out_data => waiting);

  questions : entity work.nfasieve_fifo
    generic map (BITS => ticket'length, DEPTH => DEPTH, SIDE_BITS => how'length)
    port map (
      clk => clk, reset => reset, in_valid => goes, in_data => waiting, in_side => in_how,
      out_valid => was_asked, out_ready => ends, out_data => asked, out_side => how);

  replies : entity work.nfasieve_fifo
    generic map (BITS => answer'length, DEPTH => DEPTH)
    port map (
      clk => clk, reset => reset, in_valid => flow_answer.valid, in_data => in_answer,
      out_valid => answered, out_ready => uses_answer, out_data => answer);

  -- An unchecked frame has made a new mark, and needs no look-up.
  due    <= waits and is_past(settled, unsigned(waiting(time_bits)), look_back);
  goes   <= waits and (crowded or unfiltered or
                       (due and (lookup_ready or waiting(UNCHECKED_BIT) = '1')));
  looks  <= goes and lookup_ready and waiting(UNCHECKED_BIT) = '0';
  in_how <= to_logic(unfiltered) & to_logic(not (due and looks)) & to_logic(looks);

  flow_lookup <= (valid => looks, hash => waiting(flow_bits));
  pair_lookup <= (valid => looks, hash => pair_of(waiting));
  in_answer   <= to_logic(pair_answer.marked and pair_answer.stale) &
                 to_logic(flow_answer.marked and flow_answer.stale) &
                 to_logic(flow_answer.marked or pair_answer.marked);

  looked      <= was_asked and how(0) = '1';
  known       <= was_asked and (answered or not looked);
  renews_flow <= looked and answered and answer(1) = '1' and not r.flow_renewed;
  renews_pair <= looked and answered and answer(2) = '1' and not r.pair_renewed;
  renewal     <= (valid => true, is_pair => false, hash => asked(flow_bits)) when renews_flow else
                 (valid => renews_pair, is_pair => true, hash => pair_of(asked));

  reason <= REASON_UNCHECKED when asked(UNCHECKED_BIT) = '1' else
            REASON_MARKED when looked and answer(0) = '1' else
            REASON_CONTROL when asked(CONTROL_BIT) = '1' else
            REASON_UNFILTERED when how(2) = '1' else
            REASON_EARLY when how(1) = '1' else
            REASON_DROPPED;

  head        <= to_beat(head_bits, head_valid);
  take        <= head_valid and known and not (renews_flow or renews_pair or r.spare_full);
  ends        <= take and head.last;
  uses_answer <= ends and looked;

  skipped  <= r.skipped;
  judged   <= r.judged;
  released <= r.released;
  m_tvalid <= to_logic(r.valid);
  m_tdata  <= r.word.data;
  m_tkeep  <= r.word.keep;
  m_tlast  <= r.word.last;
  m_tuser  <= r.word.user;

  process (clk)
    variable word  : word_t;
    variable sends : boolean;
  begin
    if rising_edge(clk) then
      r.flow_renewed <= (r.flow_renewed or (renews_flow and renewal_ready)) and not ends;
      r.pair_renewed <= (r.pair_renewed or (renews_pair and renewal_ready and not renews_flow)) and
                        not ends;
      r.skipped      <= goes and not looks and waiting(UNCHECKED_BIT) = '0';
      r.judged       <= ends;
      for each in reason_t loop
        r.released(reason_t'pos(each)) <= tally(head, take and reason = each and not reset);
      end loop;

      sends := take and not (DROP and reason = REASON_DROPPED);
      word  := (data => head_data, keep => to_keep(head.bytes, BYTES), last => to_logic(head.last),
                user => asked(asked'high downto TAG_AT) &
                        to_logic(reason /= REASON_MARKED and reason /= REASON_DROPPED) &
                        to_logic(reason = REASON_MARKED));
      if m_tready = '1' or not r.valid then
        r.valid      <= sends or r.spare_full;
        r.spare_full <= false;
        if r.spare_full then
          r.word <= r.spare;
        elsif sends then
          r.word <= word;
        end if;
      elsif sends then
        r.spare_full <= true;
        r.spare      <= word;
      end if;

      if reset then
        r.flow_renewed <= false;
        r.pair_renewed <= false;
        r.valid        <= false;
        r.spare_full   <= false;
      end if;
    end if;
  end process;
end architecture;
