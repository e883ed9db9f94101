-- A RAM with one write port and one registered read port, in the form that tools map to block RAM.
-- The filter never reads a word in the cycle in which it is written.
library ieee;
use ieee.std_logic_1164.all;

entity nfasieve_ram is
  generic (BITS, DEPTH : positive);
  port (
    clk           : in  std_logic;
    write_enable  : in  boolean;
    write_address : in  natural range 0 to DEPTH - 1;
    write_data    : in  std_logic_vector(BITS - 1 downto 0);
    read_enable   : in  boolean;
    read_address  : in  natural range 0 to DEPTH - 1;
    read_data     : out std_logic_vector(BITS - 1 downto 0));
end entity;

architecture rtl of nfasieve_ram is
begin
  process (clk)
    type memory_t is array (0 to DEPTH - 1) of std_logic_vector(BITS - 1 downto 0);
    variable memory : memory_t;
  begin
    if rising_edge(clk) then
      if read_enable then
        read_data <= memory(read_address);
      end if;
      if write_enable then
        memory(write_address) := write_data;
      end if;
    end if;
  end process;
end architecture;
