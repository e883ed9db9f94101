-- Finds the transport payload from the first 96 bytes of an Ethernet frame, in four cycles.
--
-- It understands up to two VLAN tags, unfragmented IPv4 with options, IPv6 without extension
-- headers, and TCP, UDP and ICMP. The caller must check that the frame has `ip_end` bytes; if it
-- has, no byte from beyond the frame went into the result.
--
-- It does not claim to understand what an IDS may read otherwise: UDP on a tunnel's port or with a
-- length of its own, and ICMP other than echoes.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_protocols.all;

entity nfasieve_parser is
  generic (
    PASS_UDP_TUNNELS, PASS_EMPTY_TCP : boolean;
    TUNNEL_PORTS                     : integer_vector);
  port (
    clk           : in  std_logic;
    enable        : in  boolean;
    frame         : in  std_logic_vector(8 * 96 - 1 downto 0);
    length        : in  byte_count_t; -- of the frame, as far as its first word shows
    understood    : out boolean;
    payload_start : out natural range 0 to 255; -- always 2 more than a multiple of 4
    ip_end        : out natural range 0 to 2 ** 17 - 1;
    fields        : out std_logic_vector(8 * 24 - 1 downto 0); -- as the automata read them
    control       : out boolean;
    flow          : out flow_t);
end entity;

architecture rtl of nfasieve_parser is
  -- `count` bytes from byte `first` on, still first byte lowest.
  function bytes(data : std_logic_vector; first, count : natural) return std_logic_vector is
    constant RESULT : std_logic_vector(8 * count - 1 downto 0) :=
      data(8 * (first + count) - 1 downto 8 * first);
  begin
    return RESULT;
  end function;

  -- A 16-bit number in network order.
  function field(data : std_logic_vector; first : natural) return std_logic_vector is
    constant RESULT : std_logic_vector(15 downto 0) :=
      bytes(data, first, 1) & bytes(data, first + 1, 1);
  begin
    return RESULT;
  end function;

  function is_vlan(ether_type : std_logic_vector) return boolean is
  begin
    return ether_type = x"8100" or ether_type = x"88A8";
  end function;

  function is_tunnel(number : std_logic_vector) return boolean is
    variable found : boolean := false;
  begin
    for i in TUNNEL_PORTS'range loop
      found := found or number = to_vector(TUNNEL_PORTS(i), 16);
    end loop;
    return found;
  end function;

  subtype end_t is natural range 0 to 2 ** 17 - 1;

  type link_t is record
    length     : byte_count_t;
    ip_start   : natural range 0 to 31;
    ether_type : std_logic_vector(15 downto 0);
    ip         : std_logic_vector(8 * 74 - 1 downto 0);
  end record;

  type network_t is record
    length                   : byte_count_t;
    is_ip, is_v6, wraps      : boolean; -- `wraps`: the EtherType is one that the walker follows
    fragment, later_fragment : boolean;
    protocol, bits, ttl, id  : std_logic_vector(7 downto 0);
    source, target           : std_logic_vector(127 downto 0);
    transport_start          : natural range 0 to 127;
    ip_end                   : end_t;
    segment                  : std_logic_vector(8 * 14 - 1 downto 0);
  end record;

  type transport_t is record
    understood, is_tcp : boolean;
    payload_start      : natural range 0 to 255;
    ip_end             : end_t;
    before_length      : std_logic_vector(8 * 16 - 1 downto 0); -- fields
    after_length       : std_logic_vector(8 * 6 - 1 downto 0);
    control            : boolean;
    flow               : flow_t;
  end record;

  type registers_t is record
    busy    : boolean_vector(1 to 3);
    link    : link_t;
    network : network_t;
    found   : transport_t;
  end record;

  signal r : registers_t;

  function parse_link(data : std_logic_vector; count : byte_count_t) return link_t is
  begin
    if not is_vlan(field(data, 12)) then
      return (count, 14, field(data, 12), bytes(data, 14, 74));
    elsif not is_vlan(field(data, 16)) then
      return (count, 18, field(data, 16), bytes(data, 18, 74));
    end if;
    return (count, 22, field(data, 20), bytes(data, 22, 74));
  end function;

  function parse_network(link : link_t) return network_t is
    constant VERSION  : std_logic_vector(3 downto 0)  := link.ip(7 downto 4);
    constant FRAGMENT : std_logic_vector(15 downto 0) := field(link.ip, 6);
    constant WRAPS    : boolean := layer_of(link.ether_type) > LAYER_IPV6;
    constant WORDS    : natural range 0 to 15 := to_natural(link.ip(3 downto 0));
    variable segment  : std_logic_vector(8 * 14 - 1 downto 0) := bytes(link.ip, 20, 14);
  begin
    if VERSION(1) = '1' then
      return (length => link.length, is_ip => link.ether_type = x"86DD" and VERSION = x"6",
              is_v6 => true, wraps => WRAPS, fragment => false, later_fragment => false,
              protocol => bytes(link.ip, 6, 1), bits => x"01", ttl => bytes(link.ip, 7, 1),
              id => x"00", source => bytes(link.ip, 8, 16), target => bytes(link.ip, 24, 16),
              transport_start => link.ip_start + 40,
              ip_end => link.ip_start + 40 + to_natural(field(link.ip, 4)),
              segment => bytes(link.ip, 40, 14));
    end if;
    for count in 6 to 15 loop
      if WORDS = count then
        segment := bytes(link.ip, 4 * count, 14);
      end if;
    end loop;
    return (length => link.length,
            is_ip => link.ether_type = x"0800" and VERSION = x"4" and WORDS >= 5,
            is_v6 => false, wraps => WRAPS, fragment => FRAGMENT(13 downto 0) /= 14x"0",
            later_fragment => FRAGMENT(12 downto 0) /= 13x"0", protocol => bytes(link.ip, 9, 1),
            bits => FRAGMENT(15 downto 14) & "0000" & to_logic(WORDS > 5) & '0',
            ttl => bytes(link.ip, 8, 1), id => bytes(link.ip, 5, 1),
            source => 96x"0" & bytes(link.ip, 12, 4), target => 96x"0" & bytes(link.ip, 16, 4),
            transport_start => link.ip_start + 4 * WORDS,
            ip_end => link.ip_start + to_natural(field(link.ip, 2)), segment => segment);
  end function;

  -- A frame that ends before its ports is left to the walker, too.
  function key_kind(network : network_t) return key_kind_t is
    constant INSIDE : layer_t := layer_in_ip(network.protocol, network.is_v6);
  begin
    if network.wraps then
      return KEY_INSIDE;
    elsif not network.is_ip then
      return KEY_NONE;
    elsif network.transport_start + 4 > smaller(network.ip_end, network.length) then
      return KEY_INSIDE;
    elsif network.later_fragment or INSIDE = LAYER_OTHER then
      return KEY_NONE;
    elsif INSIDE = LAYER_PORTS or INSIDE = LAYER_ICMP then
      return KEY_FLOW;
    end if;
    return KEY_INSIDE;
  end function;

  function parse_transport(network : network_t) return transport_t is
    constant TCP_WORDS : natural range 0 to 15 := to_natural(network.segment(103 downto 100));
    constant ICMP_TYPE : std_logic_vector(7 downto 0)  := bytes(network.segment, 0, 1);
    variable start     : natural range 0 to 255        := network.transport_start + 8;
    variable numbers   : std_logic_vector(31 downto 0) := bytes(network.segment, 0, 4);
    variable flags     : std_logic_vector(15 downto 0) := x"0000"; -- or type and code
    variable known     : boolean;
  begin
    if network.protocol = TCP then
      known := TCP_WORDS >= 5;
      start := network.transport_start + 4 * TCP_WORDS;
      flags := x"00" & bytes(network.segment, 13, 1);
    elsif network.protocol = UDP then
      known := network.transport_start + to_natural(field(network.segment, 4)) = network.ip_end and
               not (PASS_UDP_TUNNELS and
                    (is_tunnel(field(network.segment, 0)) or is_tunnel(field(network.segment, 2))));
    else
      if network.is_v6 then
        known := network.protocol = ICMPV6 and (ICMP_TYPE = x"80" or ICMP_TYPE = x"81");
      else
        known := network.protocol = ICMP and (ICMP_TYPE = x"00" or ICMP_TYPE = x"08");
      end if;
      numbers := (others => '0');
      flags   := bytes(network.segment, 0, 2);
    end if;
    return (understood => network.is_ip and not network.fragment and known,
            is_tcp => network.protocol = TCP, payload_start => start, ip_end => network.ip_end,
            before_length => network.target(31 downto 0) & network.source(31 downto 0) &
                             network.bits & flags & numbers & network.protocol,
            after_length => bytes(network.segment, 4, 4) & network.id & network.ttl,
            control => network.protocol = TCP and flags(2 downto 0) /= "000",
            flow => (key_kind(network), network.source, network.target, numbers, network.protocol));
  end function;
begin
  process (clk)
    variable size : std_logic_vector(15 downto 0);
  begin
    if rising_edge(clk) then
      r.busy <= enable & r.busy(1 to 2);
      if enable then
        r.link <= parse_link(frame, length);
      end if;
      if r.busy(1) then
        r.network <= parse_network(r.link);
      end if;
      if r.busy(2) then
        r.found <= parse_transport(r.network);
      end if;
      if r.busy(3) then
        size          := to_vector((r.found.ip_end - r.found.payload_start) mod 2 ** 16, 16);
        understood    <= r.found.understood and r.found.payload_start <= r.found.ip_end and
                         not (PASS_EMPTY_TCP and r.found.is_tcp and
                              r.found.payload_start = r.found.ip_end);
        payload_start <= r.found.payload_start;
        ip_end        <= r.found.ip_end;
        fields        <= r.found.after_length & size(7 downto 0) & size(15 downto 8) &
                         r.found.before_length;
        control       <= r.found.control;
        flow          <= r.found.flow;
      end if;
    end if;
  end process;
end architecture;
