-- The flow filter's clock, and the registers that the host sets.
--
--   0x008  control: writing bit 1 ends the state that a missed mark began
--   0x800  the look-back, in microseconds
--   0x804  bit 0 turns filtering off
--   0x808  status: bit 0, the tables are ready; 1, a mark was missed; 2, a memory has failed
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_flow_control is
  generic (
    CLOCK_KHZ     : positive;
    EXTERNAL_TIME : boolean;
    LOOK_BACK_US  : natural);
  port (
    clk                   : in  std_logic;
    reset                 : in  boolean;
    time_us               : in  std_logic_vector(time_t'range);
    now, look_back        : out time_t;
    writes                : in  boolean;
    address               : in  std_logic_vector(11 downto 0);
    data                  : in  std_logic_vector(31 downto 0);
    strobes               : in  std_logic_vector(3 downto 0);
    settings              : out std_logic_vector(4 * 32 - 1 downto 0);
    ready, missed, failed : in  boolean;
    unfiltered            : out boolean);
end entity;

architecture rtl of nfasieve_flow_control is
  type registers_t is record
    phase                  : natural range 0 to CLOCK_KHZ - 1;
    now                    : time_t;
    look_back              : std_logic_vector(31 downto 0);
    off, blind, unfiltered : boolean;
  end record;

  signal r : registers_t;
begin
  now        <= r.now;
  look_back  <= resize(unsigned(r.look_back), time_t'length);
  unfiltered <= r.unfiltered;
  settings   <= 32x"0" & 29x"0" & to_logic(failed) & to_logic(r.blind) & to_logic(ready) &
                31x"0" & to_logic(r.off) & r.look_back;

  process (clk)
    variable word : natural range 0 to 1023;
  begin
    if rising_edge(clk) then
      if EXTERNAL_TIME then
        r.now <= unsigned(time_us);
      elsif reset then
        r.phase <= 0;
        r.now   <= (others => '0');
      elsif r.phase >= CLOCK_KHZ - 1000 then
        r.phase <= r.phase - (CLOCK_KHZ - 1000);
        r.now   <= r.now + 1;
      else
        r.phase <= r.phase + 1000;
      end if;

      if writes then
        word := to_natural(address(11 downto 2));
        for i in strobes'range loop
          if word = 16#800# / 4 and strobes(i) = '1' then
            r.look_back(8 * i + 7 downto 8 * i) <= data(8 * i + 7 downto 8 * i);
          end if;
        end loop;
        if word = 16#804# / 4 and strobes(0) = '1' then
          r.off <= data(0) = '1';
        elsif word = 16#008# / 4 and (strobes(0) and data(1)) = '1' then
          r.blind <= false;
        end if;
      end if;
      -- Any flow may be the one whose mark was missed.
      if missed then
        r.blind <= true;
      end if;
      r.unfiltered <= r.off or r.blind or failed;

      if reset then
        r.look_back  <= to_vector(LOOK_BACK_US, 32);
        r.off        <= false;
        r.blind      <= false;
        r.unfiltered <= false;
      end if;
    end if;
  end process;
end architecture;
