-- Which header follows which. The parser and the walker must know every one that the software does.
library ieee;
use ieee.std_logic_1164.all;

package nfasieve_protocols is
  constant ICMP   : std_logic_vector(7 downto 0) := x"01";
  constant TCP    : std_logic_vector(7 downto 0) := x"06";
  constant UDP    : std_logic_vector(7 downto 0) := x"11";
  constant ICMPV6 : std_logic_vector(7 downto 0) := x"3A";

  -- After LAYER_IPV6 come those with more inside them, or in front of the ports.
  type layer_t is (
    LAYER_OTHER, LAYER_PORTS, LAYER_ICMP, LAYER_IPV4, LAYER_IPV6,
    LAYER_IP, -- of either version
    LAYER_ETHERNET, LAYER_VLAN, LAYER_MPLS, LAYER_LABELLED, LAYER_PPPOE, LAYER_PPP, LAYER_GRE,
    LAYER_ERSPAN3, LAYER_OPTIONS, LAYER_FRAGMENT, LAYER_AUTHENTICATION);

  function layer_of(ether_type : std_logic_vector(15 downto 0)) return layer_t;
  function layer_in_ip(protocol : std_logic_vector(7 downto 0); is_v6 : boolean) return layer_t;
  function layer_in_ppp(protocol : std_logic_vector(15 downto 0)) return layer_t;
end package;

package body nfasieve_protocols is
  function layer_of(ether_type : std_logic_vector(15 downto 0)) return layer_t is
  begin
    if ether_type = x"0800" then
      return LAYER_IPV4;
    elsif ether_type = x"86DD" then
      return LAYER_IPV6;
    elsif ether_type = x"8100" or ether_type = x"88A8" or ether_type = x"9100" then
      return LAYER_VLAN;
    elsif ether_type = x"8847" or ether_type = x"8848" then
      return LAYER_MPLS;
    elsif ether_type = x"8864" then
      return LAYER_PPPOE;
    end if;
    return LAYER_OTHER;
  end function;

  function layer_in_ip(protocol : std_logic_vector(7 downto 0); is_v6 : boolean) return layer_t is
  begin
    if protocol = TCP or protocol = UDP or protocol = 8d"132" then -- SCTP
      return LAYER_PORTS;
    elsif protocol = ICMP or protocol = ICMPV6 then
      return LAYER_ICMP;
    elsif protocol = 8d"4" or protocol = 8d"41" then
      return LAYER_IP;
    elsif protocol = 8d"47" then
      return LAYER_GRE;
    elsif protocol = 8d"137" then
      return LAYER_MPLS;
    elsif protocol = 8d"51" then
      return LAYER_AUTHENTICATION;
    elsif is_v6 and protocol = 8d"44" then
      return LAYER_FRAGMENT;
    elsif is_v6 and (protocol = 8d"0" or protocol = 8d"43" or protocol = 8d"60") then
      return LAYER_OPTIONS;
    end if;
    return LAYER_OTHER;
  end function;

  function layer_in_ppp(protocol : std_logic_vector(15 downto 0)) return layer_t is
  begin
    if protocol = x"0021" then
      return LAYER_IPV4;
    elsif protocol = x"0057" then
      return LAYER_IPV6;
    elsif protocol = x"0281" or protocol = x"0283" then
      return LAYER_MPLS;
    end if;
    return LAYER_OTHER;
  end function;
end package body;
