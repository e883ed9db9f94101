-- Hashes a flow and its pair of hosts, in two cycles. Each end is hashed alone, with a Toeplitz
-- matrix, and the two are added: so both directions have the same hash.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_hasher is
  port (
    clk      : in  std_logic;
    reset    : in  boolean;
    in_valid : in  boolean;
    in_flow  : in  flow_t;
    keys     : out keys_t);
end entity;

architecture rtl of nfasieve_hasher is
  -- Digits of pi, e and the root of 2, which favour no address.
  constant ADDRESS_KEY  : std_logic_vector(159 downto 0) :=
    x"243F6A8885A308D313198A2E03707344A4093822";
  constant PORT_KEY     : std_logic_vector(47 downto 0) := x"B7E151628AED";
  constant PROTOCOL_KEY : std_logic_vector(39 downto 0) := x"6A09E667F3";

  type registers_t is record
    valid                    : boolean;
    kind                     : key_kind_t;
    source, target           : hash_t;
    source_port, target_port : hash_t;
    protocol                 : hash_t;
    keys                     : keys_t;
  end record;

  signal r : registers_t;

  function toeplitz(data, key : std_logic_vector) return hash_t is
    variable hash : hash_t;
  begin
    for i in hash'reverse_range loop
      hash(i) := xor (data and key(i + data'length - 1 downto i));
    end loop;
    return hash;
  end function;

  function sum(a, b : hash_t) return hash_t is
  begin
    return std_logic_vector(unsigned(a) + unsigned(b));
  end function;
begin
  keys <= r.keys;

  process (clk)
    variable hosts : hash_t;
  begin
    if rising_edge(clk) then
      r.valid <= in_valid and not reset;
      if in_valid then
        r.kind        <= in_flow.kind;
        r.source      <= toeplitz(in_flow.source, ADDRESS_KEY);
        r.target      <= toeplitz(in_flow.target, ADDRESS_KEY);
        r.source_port <= toeplitz(in_flow.ports(15 downto 0), PORT_KEY);
        r.target_port <= toeplitz(in_flow.ports(31 downto 16), PORT_KEY);
        r.protocol    <= toeplitz(in_flow.protocol, PROTOCOL_KEY);
      end if;

      r.keys.valid <= r.valid and not reset;
      if r.valid then
        hosts       := sum(r.source, r.target);
        r.keys.kind <= r.kind;
        r.keys.flow <= sum(r.source xor r.source_port, r.target xor r.target_port) xor r.protocol;
        r.keys.pair <= to_vector(0, FLOW_HASH_BITS - PAIR_HASH_BITS) &
                       hosts(hosts'high downto FLOW_HASH_BITS - PAIR_HASH_BITS);
      end if;
    end if;
  end process;
end architecture;
