-- Follows a frame's headers, two bytes a cycle from its EtherType on, to the innermost flow. It
-- goes where src/capture does, and marks the pair of hosts if the frame ends between them and the
-- ports.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_protocols.all;

entity nfasieve_peeler is
  port (
    clk      : in  std_logic;
    restart  : in  boolean;
    in_valid : in  boolean;
    in_bytes : in  natural range 0 to 2; -- fewer than two at the frame's end
    in_pair  : in  std_logic_vector(15 downto 0); -- the first byte is the high one
    done     : out boolean; -- until the restart
    flow     : out flow_t);
end entity;

architecture rtl of nfasieve_peeler is
  constant UNBOUNDED : natural := 1023; -- bytes; more than the walker keeps of a frame

  type registers_t is record
    done          : boolean;
    layer         : layer_t;
    place         : natural range 0 to 31;   -- in the header, in pairs of bytes
    skipping      : natural range 0 to 1023; -- pairs ahead of the header
    left          : natural range 0 to UNBOUNDED; -- bytes that the IP lengths allow
    odd           : boolean; -- a PPP header has left the pairs out of step
    spare         : std_logic_vector(7 downto 0);
    is_v6, later  : boolean;
    noted, before : std_logic_vector(15 downto 0); -- the header's first pair; the last, swapped
    flow          : flow_t;
  end record;

  signal r : registers_t;

  function ones(bits : std_logic_vector) return natural is
    variable count : natural range 0 to bits'length := 0;
  begin
    for i in bits'range loop
      if bits(i) = '1' then
        count := count + 1;
      end if;
    end loop;
    return count;
  end function;
begin
  done <= r.done;
  flow <= r.flow;

  process (clk)
    variable pair, swapped : std_logic_vector(15 downto 0);
    variable layer         : layer_t;
    variable place         : natural range 0 to 31;
    variable fields        : natural range 0 to 8;

    -- The next header starts `skipped` pairs after this one.
    procedure enter(following : layer_t; skipped : natural := 0) is
    begin
      r.layer    <= following;
      r.place    <= 0;
      r.skipping <= skipped;
    end procedure;

    procedure bound(length, used : natural) is
    begin
      if length /= 0 and length >= used and length - used < r.left - 2 then
        r.left <= length - used;
      end if;
    end procedure;

    procedure leave_ip(skipped : natural) is
    begin
      r.flow.kind <= KEY_PAIR;
      if r.later then
        enter(LAYER_OTHER, skipped);
      else
        enter(layer_in_ip(r.flow.protocol, r.is_v6), skipped);
      end if;
    end procedure;
  begin
    if rising_edge(clk) then
      pair    := r.spare & in_pair(15 downto 8) when r.odd else in_pair;
      swapped := pair(7 downto 0) & pair(15 downto 8);
      layer   := r.layer;
      place   := r.place;
      -- MPLS does not say what it carries, and neither layer which version of IP.
      if (layer = LAYER_IP or layer = LAYER_LABELLED) and pair(15 downto 12) = x"6" then
        layer := LAYER_IPV6;
      elsif layer = LAYER_IP or (layer = LAYER_LABELLED and pair(15 downto 12) /= x"0") then
        layer := LAYER_IPV4;
      end if;

      if restart then
        enter(LAYER_ETHERNET);
        r.done      <= false;
        r.left      <= UNBOUNDED;
        r.odd       <= false;
        r.flow.kind <= KEY_NONE;
      elsif r.done or not in_valid then
        null;
      elsif r.left < 2 or in_bytes = 0 or (in_bytes = 1 and not r.odd) then
        r.done <= true;
      else
        r.left  <= r.left - 2;
        r.spare <= in_pair(7 downto 0);
        if r.skipping /= 0 then
          r.skipping <= r.skipping - 1;
        else
          r.layer <= layer;
          r.place <= (place + 1) mod 32;
          if place = 0 then
            r.noted <= pair;
          end if;

          if layer = LAYER_ETHERNET or (layer = LAYER_VLAN and place = 1) then
            enter(layer_of(pair));
          elsif layer = LAYER_MPLS and place = 1 then
            if pair(8) = '1' then
              enter(LAYER_LABELLED);
            else
              enter(LAYER_MPLS);
            end if;
          elsif layer = LAYER_LABELLED then -- a control word, and the addresses of Ethernet
            enter(LAYER_ETHERNET, 7);
          elsif layer = LAYER_PPPOE then
            enter(LAYER_PPP, 2);
          elsif layer = LAYER_PPP and not (place = 0 and pair = x"FF03") then
            if pair(8) = '0' then
              enter(layer_in_ppp(pair));
            else
              -- The low byte belongs to the next header. Out of step already, it cannot be kept.
              enter(layer_in_ppp(x"00" & pair(15 downto 8)));
              r.odd  <= true;
              r.left <= r.left - 1;
              if r.odd and layer_in_ppp(x"00" & pair(15 downto 8)) /= LAYER_OTHER then
                r.done      <= true;
                r.flow.kind <= KEY_INSIDE;
              end if;
            end if;
          elsif layer = LAYER_GRE then
            r.flow.kind <= KEY_NONE;
            fields := 2 * ones(r.noted(15) & r.noted(13 downto 12) & (r.noted(7) and r.noted(0)));
            if place = 0 then
              null;
            elsif pair = x"6558" or (pair = x"88BE" and r.noted(12) = '0') then
              enter(LAYER_ETHERNET, fields + 6);
            elsif pair = x"88BE" then
              enter(LAYER_ETHERNET, fields + 10);
            elsif pair = x"22EB" then
              enter(LAYER_ERSPAN3, fields + 5);
            elsif pair = x"880B" then
              enter(LAYER_PPP, fields);
            else
              enter(layer_of(pair), fields);
            end if;
          elsif layer = LAYER_ERSPAN3 then -- its last pair says whether a tail follows
            enter(LAYER_ETHERNET, 6 + 4 * ones(pair(0 downto 0)));
          elsif layer = LAYER_IPV4 then
            r.is_v6 <= false;
            if place = 0 then
              r.flow.kind <= KEY_NONE;
              r.done      <= pair(15 downto 12) /= x"4" or to_natural(pair(11 downto 8)) < 5;
            elsif place = 1 then
              bound(to_natural(pair), 4);
            elsif place = 3 then
              r.later <= pair(12 downto 0) /= 13x"0";
            elsif place = 4 then
              r.flow.protocol <= pair(7 downto 0);
            elsif place = 7 then
              r.flow.source <= 96x"0" & swapped & r.before;
            elsif place = 9 then
              r.flow.target <= 96x"0" & swapped & r.before;
              leave_ip(2 * (to_natural(r.noted(11 downto 8)) + 11) mod 32);
            end if;
          elsif layer = LAYER_IPV6 then
            r.is_v6 <= true;
            r.later <= false;
            if place = 0 then
              r.flow.kind <= KEY_NONE;
              r.done      <= pair(15 downto 12) /= x"6";
            elsif place = 2 and pair /= x"0000" then
              bound(to_natural(pair) + 40, 6);
            elsif place = 3 then
              r.flow.protocol <= pair(15 downto 8);
            elsif place >= 12 then
              r.flow.target <= swapped & r.flow.target(127 downto 16);
            elsif place >= 4 then
              r.flow.source <= swapped & r.flow.source(127 downto 16);
            end if;
            if place = 19 then
              leave_ip(0);
            end if;
          elsif layer = LAYER_OPTIONS or layer = LAYER_FRAGMENT or layer = LAYER_AUTHENTICATION then
            if place = 0 then
              r.flow.protocol <= pair(15 downto 8);
            elsif place = 1 then
              r.later <= layer = LAYER_FRAGMENT and pair(15 downto 3) /= 13x"0";
            elsif layer = LAYER_FRAGMENT then
              leave_ip(1);
            elsif layer = LAYER_OPTIONS then
              leave_ip(4 * to_natural(r.noted(7 downto 0)) + 1);
            else
              leave_ip(2 * to_natural(r.noted(7 downto 0)) + 1);
            end if;
          elsif layer = LAYER_PORTS and place = 1 then
            r.flow.ports <= swapped & r.before;
            r.flow.kind  <= KEY_FLOW;
            r.done       <= true;
          elsif layer = LAYER_ICMP then
            r.flow.ports <= (others => '0');
            r.flow.kind  <= KEY_FLOW;
            r.done       <= true;
          elsif layer = LAYER_OTHER then
            r.flow.kind <= KEY_NONE;
            r.done      <= true;
          end if;
          r.before <= swapped;
        end if;
      end if;
    end if;
  end process;
end architecture;
