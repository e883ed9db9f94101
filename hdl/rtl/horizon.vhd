-- Tells up to what time some work is done: all that entered before `settled` has left.
--
-- It notes the time and how much each source has under way, waits until that much has left, and
-- starts again. Each source must finish its work in order. So nothing needs a time stamp of its
-- own.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_flows.all;

entity nfasieve_horizon is
  generic (
    SOURCES      : positive;
    MOST_PENDING : positive;
    GRACE_CYCLES : positive); -- that work takes to have its effect, after it has left
  port (
    clk     : in  std_logic;
    reset   : in  boolean;
    now     : in  time_t;
    enters  : in  boolean_vector(0 to SOURCES - 1);
    leaves  : in  boolean_vector(0 to SOURCES - 1);
    settled : out time_t);
end entity;

architecture rtl of nfasieve_horizon is
  type counts_t is array (0 to SOURCES - 1) of natural range 0 to MOST_PENDING;

  type registers_t is record
    pending, awaited : counts_t;
    grace            : natural range 0 to GRACE_CYCLES;
    noted, settled   : time_t;
  end record;

  signal r : registers_t;
begin
  settled <= r.settled;

  process (clk)
    variable done, restarts : boolean;
    variable pending        : natural range 0 to MOST_PENDING;
  begin
    if rising_edge(clk) then
      done := true;
      for s in counts_t'range loop
        done := done and r.awaited(s) = 0;
      end loop;
      restarts := done and r.grace = GRACE_CYCLES;

      for s in counts_t'range loop
        pending := r.pending(s);
        if reset then
          pending := 0;
        elsif enters(s) and not leaves(s) and pending /= MOST_PENDING then
          pending := pending + 1;
        elsif leaves(s) and not enters(s) and pending /= 0 then
          pending := pending - 1;
        end if;
        r.pending(s) <= pending;
        if restarts or reset then
          r.awaited(s) <= pending;
        elsif leaves(s) and r.awaited(s) /= 0 then
          r.awaited(s) <= r.awaited(s) - 1;
        end if;
      end loop;

      if restarts or reset then
        r.grace   <= 0;
        r.noted   <= now;
        r.settled <= now when reset else r.noted;
      elsif done then
        r.grace <= r.grace + 1;
      end if;
    end if;
  end process;
end architecture;
