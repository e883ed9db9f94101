-- Asserts the AXI handshake rules on one channel, and for a stream, that tkeep is packed.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_monitor is
  generic (
    NAME    : string;
    DEFINED : boolean := true); -- false: the data may have undefined bits
  port (
    aclk, aresetn : in std_logic;
    valid, ready  : in std_logic;
    data          : in std_logic_vector;
    keep          : in std_logic_vector := "1";
    last          : in std_logic        := '1';
    user          : in std_logic_vector := "0");
end entity;

architecture bench of nfasieve_monitor is
begin
  process (aclk)
    variable was_reset, waiting : boolean := false;
    variable offered : std_logic_vector(data'length + keep'length + user'length downto 0);
  begin
    if rising_edge(aclk) then
      assert not was_reset or valid = '0' report NAME & ": valid during reset" severity failure;
      if aresetn = '1' then
        assert not is_x(valid) and not is_x(ready)
          report NAME & ": valid or ready is undefined" severity failure;
        if waiting then
          assert valid = '1' report NAME & ": valid fell before ready" severity failure;
          assert offered = data & keep & last & user
            report NAME & ": the transfer changed before ready" severity failure;
        elsif valid = '1' then
          assert not ((DEFINED and is_x(data)) or is_x(keep) or is_x(last) or is_x(user))
            report NAME & ": undefined bits in a transfer" severity failure;
          assert (and keep) = '1' or (last = '1' and keep = to_keep(kept_bytes(keep), keep'length))
            report NAME & ": tkeep is not packed" severity failure;
          offered := data & keep & last & user;
        end if;
      end if;
      was_reset := aresetn = '0';
      waiting   := aresetn = '1' and valid = '1' and ready = '0';
    end if;
  end process;
end architecture;
