-- Finds the transport payload from the first 96 bytes of an Ethernet frame, in four cycles.
--
-- It understands up to two VLAN tags, unfragmented IPv4 with options, IPv6 without extension
-- headers, and TCP, UDP and ICMP. The caller must check that the frame has `ip_end` bytes; if it
-- has, no byte from beyond the frame went into the result.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_parser is
  generic (PASS_UDP_TUNNELS : boolean);
  port (
    clk           : in  std_logic;
    enable        : in  boolean;
    frame         : in  std_logic_vector(8 * 96 - 1 downto 0);
    understood    : out boolean;
    payload_start : out natural range 0 to 255; -- always 2 more than a multiple of 4
    ip_end        : out natural range 0 to 2 ** 17 - 1;
    ports         : out std_logic_vector(39 downto 0)); -- protocol, source port, destination port
end entity;

architecture rtl of nfasieve_parser is
  constant ICMP   : std_logic_vector := x"01";
  constant TCP    : std_logic_vector := x"06";
  constant UDP    : std_logic_vector := x"11";
  constant ICMPV6 : std_logic_vector := x"3A";

  constant VXLAN_PORT : std_logic_vector := 16d"4789";
  constant GTP_PORT   : std_logic_vector := 16d"2152";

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

  function is_tunnel(source_port, target_port : std_logic_vector) return boolean is
  begin
    return target_port = VXLAN_PORT or target_port = GTP_PORT or source_port = GTP_PORT;
  end function;

  type link_t is record
    ip_start   : natural range 0 to 31;
    ether_type : std_logic_vector(15 downto 0);
    ip         : std_logic_vector(8 * 74 - 1 downto 0);
  end record;

  type network_t is record
    understood, is_v6 : boolean;
    protocol          : std_logic_vector(7 downto 0);
    transport_start   : natural range 0 to 127;
    ip_end            : natural range 0 to 2 ** 17 - 1;
    segment           : std_logic_vector(8 * 13 - 1 downto 0);
  end record;

  type transport_t is record
    understood    : boolean;
    payload_start : natural range 0 to 255;
    ip_end        : natural range 0 to 2 ** 17 - 1;
    ports         : std_logic_vector(39 downto 0);
  end record;

  function parse_link(data : std_logic_vector) return link_t is
  begin
    if not is_vlan(field(data, 12)) then
      return (14, field(data, 12), bytes(data, 14, 74));
    elsif not is_vlan(field(data, 16)) then
      return (18, field(data, 16), bytes(data, 18, 74));
    end if;
    return (22, field(data, 20), bytes(data, 22, 74));
  end function;

  function parse_network(link : link_t) return network_t is
    constant VERSION  : std_logic_vector(3 downto 0)  := link.ip(7 downto 4);
    constant FRAGMENT : std_logic_vector(15 downto 0) := field(link.ip, 6);
    constant IS_V6    : boolean                       := VERSION(1) = '1';
    variable words    : natural range 0 to 15         := to_natural(link.ip(3 downto 0));
    variable known    : boolean;
    variable protocol : std_logic_vector(7 downto 0);
    variable ends_at  : natural range 0 to 2 ** 17 - 1;
    variable segment  : std_logic_vector(8 * 13 - 1 downto 0) := bytes(link.ip, 20, 13);
  begin
    if IS_V6 then
      words    := 10;
      known    := link.ether_type = x"86DD" and VERSION = x"6";
      protocol := bytes(link.ip, 6, 1);
      ends_at  := link.ip_start + 40 + to_natural(field(link.ip, 4));
    else
      known    := link.ether_type = x"0800" and VERSION = x"4" and words >= 5 and
                  FRAGMENT(13 downto 0) = 14x"0";
      protocol := bytes(link.ip, 9, 1);
      ends_at  := link.ip_start + to_natural(field(link.ip, 2));
    end if;
    for length in 6 to 15 loop
      if words = length then
        segment := bytes(link.ip, 4 * length, 13);
      end if;
    end loop;
    return (understood => known, is_v6 => IS_V6, protocol => protocol,
            transport_start => link.ip_start + 4 * words, ip_end => ends_at, segment => segment);
  end function;

  function parse_transport(network : network_t) return transport_t is
    constant TCP_WORDS : natural range 0 to 15 := to_natural(network.segment(103 downto 100));
    variable start     : natural range 0 to 255        := network.transport_start + 8;
    variable numbers   : std_logic_vector(31 downto 0) := bytes(network.segment, 0, 4);
    variable known     : boolean;
  begin
    if network.protocol = TCP then
      known := TCP_WORDS >= 5;
      start := network.transport_start + 4 * TCP_WORDS;
    elsif network.protocol = UDP then
      known := not (PASS_UDP_TUNNELS and
                    is_tunnel(field(network.segment, 0), field(network.segment, 2)));
    else
      known   := (network.protocol = ICMP and not network.is_v6) or
                 (network.protocol = ICMPV6 and network.is_v6);
      numbers := (others => '0');
    end if;
    return (understood => network.understood and known, payload_start => start,
            ip_end => network.ip_end, ports => numbers & network.protocol);
  end function;
begin
  process (clk)
    variable busy    : boolean_vector(1 to 3);
    variable link    : link_t;
    variable network : network_t;
    variable found   : transport_t;
  begin
    -- Last step first: each variable is a register.
    if rising_edge(clk) then
      if busy(3) then
        understood    <= found.understood and found.payload_start <= found.ip_end;
        payload_start <= found.payload_start;
        ip_end        <= found.ip_end;
        ports         <= found.ports;
      end if;
      if busy(2) then
        found := parse_transport(network);
      end if;
      if busy(1) then
        network := parse_network(link);
      end if;
      if enable then
        link := parse_link(frame);
      end if;
      busy := enable & busy(1 to 2);
    end if;
  end process;
end architecture;
