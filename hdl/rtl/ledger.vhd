-- One stage's outcomes for one channel, oldest first, less those that nobody waits for any more.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_ledger is
  generic (DEPTH, RULE_BITS : positive);
  port (
    clk        : in  std_logic;
    reset      : in  boolean;
    in_outcome : in  outcome_t;
    in_rules   : in  std_logic_vector(RULE_BITS - 1 downto 0);
    room       : out boolean;
    oldest     : out outcome_t;
    out_rules  : out std_logic_vector(RULE_BITS - 1 downto 0);
    take       : in  boolean;
    abandon    : in  boolean;  -- discard one more outcome, when it comes
    went_on    : out boolean); -- the packet of a discarded outcome is in the next stage
end entity;

architecture rtl of nfasieve_ledger is
  signal flags, head             : std_logic_vector(1 downto 0);
  signal filled, discards, leave : boolean;
  signal unwanted                : natural range 0 to 2 ** 30 - 1;
  signal any_unwanted            : boolean;
begin
  flags <= to_logic(in_outcome.refused) & to_logic(in_outcome.matched);

  fifo : entity work.nfasieve_fifo
    generic map (BITS => 2, DEPTH => DEPTH, SIDE_BITS => RULE_BITS)
    port map (
      clk => clk, reset => reset, room => room,
      in_valid => in_outcome.valid, in_data => flags, in_side => in_rules,
      out_valid => filled, out_ready => leave, out_data => head, out_side => out_rules);

  oldest   <= (valid => filled and not any_unwanted, matched => head(0) = '1',
               refused => head(1) = '1');
  discards <= filled and any_unwanted;
  leave    <= take or any_unwanted;
  went_on  <= discards and head = "01";

  process (clk)
  begin
    if rising_edge(clk) then
      if abandon and not discards then
        unwanted     <= unwanted + 1;
        any_unwanted <= true;
      elsif discards and not abandon then
        unwanted     <= unwanted - 1;
        any_unwanted <= unwanted /= 1;
      end if;

      if reset then
        unwanted     <= 0;
        any_unwanted <= false;
      end if;
    end if;
  end process;
end architecture;
