-- Puts a ring's verdicts back in the order in which the packets came.
--
-- Packets carry consecutive tickets. Each one in flight shows a word once in every LANES cycles,
-- so after such a round, all tickets before the oldest one seen unfinished have their verdict.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_reorder is
  generic (LANES, PACKETS, RULES : positive);
  port (
    clk         : in  std_logic;
    reset       : in  boolean;
    in_valid    : in  boolean; -- a word has passed the last lane
    in_first    : in  boolean;
    in_last     : in  boolean;
    in_ticket   : in  natural range 0 to 2 * PACKETS - 1;
    in_rules    : in  std_logic_vector(RULES - 1 downto 0);
    out_valid   : out boolean;
    out_ready   : in  boolean;
    out_matched : out boolean;
    out_rules   : out std_logic_vector(RULES - 1 downto 0));
end entity;

architecture rtl of nfasieve_reorder is
  subtype ticket_t is natural range 0 to 2 * PACKETS - 1;

  signal head, finished, started, oldest : ticket_t;
  signal any_unfinished                  : boolean;
  signal step                            : natural range 0 to LANES - 1;

  signal store, fetch                : boolean;
  signal store_address, head_address : natural range 0 to PACKETS - 1;
  signal fetched                     : boolean;
  signal fetched_rules               : std_logic_vector(RULES - 1 downto 0);

  function is_older(a, b : ticket_t) return boolean is
  begin
    return (a + 2 * PACKETS - b) mod (2 * PACKETS) >= PACKETS;
  end function;
begin
  store         <= in_valid and in_last;
  store_address <= in_ticket mod PACKETS;
  fetch         <= head /= finished and (out_ready or not out_valid or not fetched);
  head_address  <= head mod PACKETS;

  verdicts : entity work.nfasieve_ram
    generic map (RULES, PACKETS)
    port map (clk, store, store_address, in_rules, fetch, head_address, fetched_rules);

  process (clk)
    variable unfinished : boolean;
  begin
    if rising_edge(clk) then
      if in_valid and in_first then
        started <= (started + 1) mod (2 * PACKETS);
      end if;

      unfinished := in_valid and not in_last;
      if unfinished and (step = 0 or not any_unfinished or is_older(in_ticket, oldest)) then
        oldest <= in_ticket;
      end if;
      any_unfinished <= unfinished or (any_unfinished and step /= 0);
      if step = 0 then
        finished <= oldest when any_unfinished else started;
      end if;
      step <= (step + 1) mod LANES;

      if fetch then
        head <= (head + 1) mod (2 * PACKETS);
      end if;
      if out_ready or not out_valid then
        out_valid <= fetched;
        fetched   <= false;
        if fetched then
          out_rules   <= fetched_rules;
          out_matched <= (or fetched_rules) = '1';
        end if;
      end if;
      if fetch then
        fetched <= true;
      end if;

      if reset then
        head           <= 0;
        finished       <= 0;
        started        <= 0;
        step           <= 0;
        any_unfinished <= false;
        fetched        <= false;
        out_valid      <= false;
      end if;
    end if;
  end process;
end architecture;
