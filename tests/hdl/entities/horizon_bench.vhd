-- The horizon never passes work that is under way, and never falls far behind.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_flows.all;
use work.nfasieve_vectors.all;

entity horizon_bench is
  generic (SEED : positive);
end entity;

architecture bench of horizon_bench is
  constant SOURCES : positive := 3;
  constant LONGEST : positive := 100; -- cycles that a piece of work takes
  constant GRACE   : positive := 4;
  constant START   : time_t   := unsigned(to_signed(-2000, time_t'length));

  signal clk            : std_logic := '0';
  signal reset          : boolean   := true;
  signal now            : time_t    := START;
  signal settled        : time_t;
  signal enters, leaves : boolean_vector(0 to SOURCES - 1);
begin
  clk <= not clk after 1 ns;

  horizon : entity work.nfasieve_horizon
    generic map (SOURCES => SOURCES, MOST_PENDING => 127, GRACE_CYCLES => GRACE)
    port map (
      clk => clk, reset => reset, now => now, enters => enters, leaves => leaves,
      settled => settled);

  process
    type queues_t is array (0 to SOURCES - 1) of integer_vector(0 to 4095);
    variable entered    : queues_t;
    variable head, tail : integer_vector(0 to SOURCES - 1) := (others => 0);
    variable random     : positive := SEED;
    variable happens    : boolean;
    variable reached    : natural;
  begin
    for cycle in 0 to 4000 loop
      wait until rising_edge(clk);
      reset   <= false;
      now     <= START + cycle;
      reached := 0 when cycle = 0 else to_integer(settled - START);
      assert cycle - reached <= 2 * (LONGEST + GRACE + 2) report "it lags" severity failure;
      for s in 0 to SOURCES - 1 loop
        draw(random, 30 * s, happens);
        happens := head(s) /= tail(s) and (happens or cycle - entered(s)(head(s)) >= LONGEST);
        assert head(s) = tail(s) or entered(s)(head(s)) >= reached
          report "it has passed work that is under way" severity failure;
        leaves(s) <= happens;
        head(s)   := head(s) + boolean'pos(happens);

        draw(random, cycle / 500 mod 3 * 30, happens);
        enters(s)           <= happens;
        entered(s)(tail(s)) := cycle;
        tail(s)             := tail(s) + boolean'pos(happens);
      end loop;
    end loop;
    report "passed";
    std.env.finish;
  end process;
end architecture;
