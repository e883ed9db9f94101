-- Decides the fate of each frame of one channel, from its note and the stages' outcomes.
--
-- Every stage keeps its packets in order. So the oldest payload's outcome is first in the first
-- stage's ledger; if it went on, first in the second stage's too; and so on. When `urgent`, a frame
-- does not wait for the stage that it is in. Later frames that never reach that stage are still
-- checked.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_judge is
  generic (DEPTH : positive); -- of the hold buffer, where each noted frame has a word
  port (
    clk          : in  std_logic;
    reset        : in  boolean;
    urgent       : in  boolean;
    note         : in  note_t;
    outcomes     : in  outcomes_t(STAGES'range);
    rules        : in  std_logic_vector(RULE_COUNT - 1 downto 0); -- with the last stage's outcome
    outcome_room : out boolean_vector(STAGES'range);
    out_valid    : out boolean;
    out_ready    : in  boolean;
    out_fate     : out fate_t;
    out_stage    : out natural range 0 to STAGES'high; -- that was bypassed
    out_rules    : out std_logic_vector(RULE_COUNT - 1 downto 0));
end entity;

architecture rtl of nfasieve_judge is
  constant LAST : positive := STAGES'high;

  signal note_bits, head                : std_logic_vector(2 downto 0);
  signal noted, sent, unparsed, refused : boolean;
  signal oldest                         : outcomes_t(STAGES'range);
  signal oldest_rules                   : std_logic_vector(rules'range);
  signal waits_in, take, abandon        : boolean_vector(STAGES'range);
  signal reaches                        : boolean_vector(1 to LAST + 1);
  signal went_on                        : boolean_vector(0 to LAST);
  signal decide                         : boolean;
begin
  note_bits <= to_logic(note.refused) & to_logic(note.unparsed) & to_logic(note.sent);

  notes : entity work.nfasieve_fifo
    generic map (BITS => 3, DEPTH => DEPTH)
    port map (
      clk => clk, reset => reset, in_valid => note.valid, in_data => note_bits,
      out_valid => noted, out_ready => decide, out_data => head);

  sent     <= head(0) = '1';
  unparsed <= head(1) = '1';
  refused  <= head(2) = '1';

  walk : process (sent, oldest)
    variable goes_on : boolean;
  begin
    goes_on := sent;
    for s in STAGES'range loop
      reaches(s)  <= goes_on;
      waits_in(s) <= goes_on and not oldest(s).valid;
      goes_on     := goes_on and oldest(s).valid and oldest(s).matched and not oldest(s).refused;
    end loop;
    reaches(LAST + 1) <= goes_on;
  end process;

  decide <= noted and (out_ready or not out_valid) and
            (unparsed or urgent or waits_in = (STAGES'range => false));

  went_on(0) <= false;

  ledgers : for s in STAGES'range generate
    take(s)    <= decide and reaches(s);
    abandon(s) <= (decide and waits_in(s)) or went_on(s - 1); -- never both

    kind : if s < LAST generate
      ledger : entity work.nfasieve_ledger
        generic map (DEPTH => DEPTH, RULE_BITS => 1)
        port map (
          clk => clk, reset => reset, in_outcome => outcomes(s), in_rules => "0",
          room => outcome_room(s), oldest => oldest(s), take => take(s), abandon => abandon(s),
          went_on => went_on(s));
    else generate
      ledger : entity work.nfasieve_ledger
        generic map (DEPTH => BITMAP_WORDS, RULE_BITS => RULE_COUNT)
        port map (
          clk => clk, reset => reset, in_outcome => outcomes(s), in_rules => rules,
          room => outcome_room(s), oldest => oldest(s), take => take(s), abandon => abandon(s),
          went_on => went_on(s), out_rules => oldest_rules);
    end generate;
  end generate;

  process (clk)
    variable bypassed : natural range 0 to LAST;
  begin
    if rising_edge(clk) then
      out_valid <= decide or (out_valid and not out_ready);
      if decide then
        bypassed := 0;
        if refused then
          bypassed := 1;
        end if;
        for s in STAGES'range loop
          if waits_in(s) then
            bypassed := s;
          elsif s < LAST and reaches(s) and oldest(s).refused then
            bypassed := smaller(s + 1, LAST);
          end if;
        end loop;

        out_stage <= 0;
        out_rules <= (others => '0');
        if unparsed then
          out_fate <= FATE_UNPARSED;
        elsif bypassed /= 0 then
          out_fate  <= FATE_BYPASSED;
          out_stage <= bypassed;
        elsif reaches(LAST + 1) then
          out_fate  <= FATE_MATCHED;
          out_rules <= oldest_rules;
        else
          out_fate <= FATE_REJECTED;
        end if;
      end if;

      if reset then
        out_valid <= false;
      end if;
    end if;
  end process;
end architecture;
