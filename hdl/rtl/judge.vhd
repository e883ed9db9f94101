-- Joins each frame's note with its verdict, if one is due, and decides the frame's fate.
-- When `urgent`, a frame does not wait: it is bypassed, and its verdict is discarded on arrival.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_judge is
  generic (DEPTH : positive);
  port (
    clk              : in  std_logic;
    reset            : in  boolean;
    urgent           : in  boolean;
    note_valid       : in  boolean;
    note_sent        : in  boolean;
    note_unparsed    : in  boolean;
    note_bypassed    : in  boolean;
    verdict_valid    : in  boolean;
    verdict_ready    : out boolean;
    verdict_matched  : in  boolean;
    verdict_bypassed : in  boolean;
    verdict_rules    : in  std_logic_vector(RULE_COUNT - 1 downto 0);
    out_valid        : out boolean;
    out_ready        : in  boolean;
    out_fate         : out fate_t;
    out_rules        : out std_logic_vector(RULE_COUNT - 1 downto 0));
end entity;

architecture rtl of nfasieve_judge is
  signal note, head                  : std_logic_vector(2 downto 0);
  signal noted, sent, unparsed       : boolean;
  signal answered, decide            : boolean;
  signal unwanted                    : natural range 0 to 2 ** 24 - 1; -- verdicts to discard
  signal any_unwanted                : boolean;
begin
  note <= to_logic(note_bypassed) & to_logic(note_unparsed) & to_logic(note_sent);

  -- As deep as the hold buffer, where each noted frame has a word.
  notes : entity work.nfasieve_fifo
    generic map (BITS => 3, DEPTH => DEPTH)
    port map (
      clk => clk, reset => reset, in_valid => note_valid, in_data => note,
      out_valid => noted, out_ready => decide, out_data => head);

  sent     <= head(0) = '1';
  unparsed <= head(1) = '1';
  answered <= sent and verdict_valid and not any_unwanted;
  decide   <= noted and (out_ready or not out_valid) and
              (answered or unparsed or urgent or not sent);

  verdict_ready <= any_unwanted or (decide and sent);

  process (clk)
    variable fate               : fate_t;
    variable abandons, discards : boolean;
  begin
    if rising_edge(clk) then
      if unparsed then
        fate := FATE_UNPARSED;
      elsif head(2) = '1' or (sent and (verdict_bypassed or not answered)) then
        fate := FATE_BYPASSED;
      elsif sent and verdict_matched then
        fate := FATE_MATCHED;
      else
        fate := FATE_REJECTED;
      end if;

      out_valid <= decide or (out_valid and not out_ready);
      if decide then
        out_fate  <= fate;
        out_rules <= verdict_rules when fate = FATE_MATCHED else (others => '0');
      end if;

      abandons := decide and sent and not answered;
      discards := verdict_valid and any_unwanted;
      if abandons and not discards then
        unwanted     <= unwanted + 1;
        any_unwanted <= true;
      elsif discards and not abandons then
        unwanted     <= unwanted - 1;
        any_unwanted <= unwanted /= 1;
      end if;

      if reset then
        out_valid    <= false;
        unwanted     <= 0;
        any_unwanted <= false;
      end if;
    end if;
  end process;
end architecture;
