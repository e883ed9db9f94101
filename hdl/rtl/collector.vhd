-- Turns the stages' outcomes for one channel into one verdict for each payload, in order.
--
-- Every stage keeps its packets in order. So the oldest payload's outcome is at the head of the
-- first stage's FIFO; if it went on, at the head of the second stage's too; and so on.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_collector is
  generic (CHANNEL : channel_t);
  port (
    clk          : in  std_logic;
    reset        : in  boolean;
    outcomes     : in  outcomes_t(STAGES'range);
    rules        : in  std_logic_vector(RULE_COUNT - 1 downto 0); -- with the last stage's outcome
    room         : out boolean_vector(STAGES'range);
    out_valid    : out boolean;
    out_ready    : in  boolean;
    out_matched  : out boolean;
    out_bypassed : out boolean;
    out_rules    : out std_logic_vector(RULE_COUNT - 1 downto 0)); -- valid when out_matched
end entity;

architecture rtl of nfasieve_collector is
  signal known, matched, bypassed, take : boolean_vector(STAGES'range);
  signal head_rules                     : std_logic_vector(RULE_COUNT - 1 downto 0);
  signal complete, advance              : boolean;
  signal all_matched, any_bypassed      : boolean;
begin
  fifos : for s in STAGES'range generate
    signal ours             : boolean;
    signal flags, flags_out : std_logic_vector(1 downto 0);
  begin
    ours        <= outcomes(s).valid and outcomes(s).channel = CHANNEL;
    flags       <= to_logic(outcomes(s).bypassed) & to_logic(outcomes(s).matched);
    matched(s)  <= flags_out(0) = '1';
    bypassed(s) <= flags_out(1) = '1';

    kind : if s < STAGES'high generate
      fifo : entity work.nfasieve_fifo
        generic map (BITS => 2, DEPTH => HOLD_BYTES / FRAME_BYTES)
        port map (
          clk => clk, reset => reset, room => room(s), in_valid => ours, in_data => flags,
          out_valid => known(s), out_ready => take(s), out_data => flags_out);
    else generate
      fifo : entity work.nfasieve_fifo
        generic map (BITS => 2, DEPTH => BITMAP_WORDS, SIDE_BITS => RULE_COUNT)
        port map (
          clk => clk, reset => reset, room => room(s),
          in_valid => ours, in_data => flags, in_side => rules,
          out_valid => known(s), out_ready => take(s), out_data => flags_out,
          out_side => head_rules);
    end generate;
  end generate;

  advance <= out_ready or not out_valid;

  walk : process (known, matched, bypassed, advance)
    variable reached                      : boolean_vector(STAGES'range);
    variable goes_on, all_known, left_out : boolean;
  begin
    goes_on   := true;
    all_known := true;
    left_out  := false;
    for s in STAGES'range loop
      reached(s) := goes_on;
      all_known  := all_known and (known(s) or not goes_on);
      left_out   := left_out or (goes_on and bypassed(s));
      goes_on    := goes_on and matched(s) and not bypassed(s);
    end loop;
    for s in STAGES'range loop
      take(s) <= reached(s) and all_known and advance;
    end loop;
    complete     <= all_known;
    all_matched  <= goes_on;
    any_bypassed <= left_out;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      if advance then
        out_valid    <= complete;
        out_matched  <= all_matched;
        out_bypassed <= any_bypassed;
        if known(STAGES'high) then
          out_rules <= head_rules;
        end if;
      end if;

      if reset then
        out_valid <= false;
      end if;
    end if;
  end process;
end architecture;
