-- Marks the flows that lie deeper than the parser looks: behind extension headers, labels and
-- tunnels. It keeps the first HEAD_WORDS of such frames and has the peeler read them, so a frame
-- takes a cycle for every two bytes of its headers.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;

entity nfasieve_walker is
  generic (DEPTH : positive);
  port (
    clk            : in  std_logic;
    reset          : in  boolean;
    parsed         : in  parsed_t;
    parsed_data    : in  std_logic_vector(8 * 128 - 1 downto 0);
    enters, leaves : out boolean;
    mark           : out mark_t;
    mark_ready     : in  boolean;
    missed         : out boolean); -- no room for a frame, or its headers go on for too long
end entity;

architecture rtl of nfasieve_walker is
  constant HEAD_WORDS : positive := 4;
  constant ETHER_TYPE : positive := 6; -- in pairs of bytes

  type phase_t is (RESTARTING, FEEDING, HASHING, MARKING, DISCARDING);

  type registers_t is record
    kept   : natural range 0 to HEAD_WORDS - 1; -- words of the frame that is coming in; 0: none
    phase  : phase_t;
    place  : natural range 0 to 63;
    valid  : boolean;
    bytes  : natural range 0 to 2;
    pair   : std_logic_vector(15 downto 0);
    ended  : boolean; -- all that was kept has been fed
    beyond : boolean; -- and the frame went on
    missed : boolean;
  end record;

  signal r : registers_t;

  signal offered, stores, room : boolean;
  signal kept, head            : beat_t;
  signal in_bits, head_bits    : beat_bits_t;
  signal in_side, head_side    : std_logic_vector(beat_bits_t'length downto 0);
  signal head_data             : std_logic_vector(parsed_data'range);
  signal head_valid, take      : boolean;
  signal restart, done, hashes : boolean;
  signal flow                  : flow_t;
  signal keys                  : keys_t;
  signal wanted, finishes      : boolean;
begin
  offered <= parsed.beat.valid and parsed.first and parsed.flow.kind = KEY_INSIDE;
  enters  <= offered and room;
  stores  <= enters or (parsed.beat.valid and r.kept /= 0);
  kept    <= (valid => stores, last => parsed.beat.last or r.kept = HEAD_WORDS - 1,
              unchecked => false, bytes => parsed.beat.bytes, channel => 0);
  in_bits <= to_bits(kept);
  in_side <= to_logic(not parsed.beat.last or parsed.beat.unchecked) & in_bits;

  heads : entity work.nfasieve_fifo
    generic map (BITS => parsed_data'length, DEPTH => DEPTH, SIDE_BITS => in_side'length)
    port map (
      clk => clk, reset => reset, room => room,
      in_valid => stores, in_data => parsed_data, in_side => in_side,
      out_valid => head_valid, out_ready => take, out_data => head_data, out_side => head_side);

  head_bits <= head_side(beat_bits_t'range);
  head      <= to_beat(head_bits, head_valid);
  take      <= r.phase = DISCARDING or (r.phase = FEEDING and r.place = 63 and not head.last);
  restart   <= r.phase = RESTARTING;
  hashes    <= r.phase = FEEDING and done;

  peel : entity work.nfasieve_peeler
    port map (
      clk => clk, restart => restart, in_valid => r.valid, in_bytes => r.bytes, in_pair => r.pair,
      done => done, flow => flow);

  hash : entity work.nfasieve_hasher
    port map (clk => clk, reset => reset, in_valid => hashes, in_flow => flow, keys => keys);

  wanted   <= r.phase = MARKING and (keys.kind = KEY_FLOW or keys.kind = KEY_PAIR);
  mark     <= (valid => wanted, is_pair => true, hash => keys.pair) when keys.kind = KEY_PAIR else
              (valid => wanted, is_pair => false, hash => keys.flow);
  finishes <= r.phase = MARKING and (mark_ready or not wanted);
  leaves   <= finishes;
  missed   <= r.missed;

  process (clk)
    variable pair : std_logic_vector(15 downto 0);
  begin
    if rising_edge(clk) then
      if stores then
        r.kept <= 0 when kept.last else r.kept + 1;
      end if;

      r.valid <= r.phase = FEEDING and head_valid;
      if r.phase = RESTARTING then
        r.phase  <= FEEDING;
        r.place  <= ETHER_TYPE;
        r.ended  <= false;
        r.beyond <= false;
      elsif r.phase = FEEDING then
        if head_valid then
          pair    := part_of(head_data, r.place, 16);
          r.pair  <= pair(7 downto 0) & pair(15 downto 8);
          r.bytes <= 0 when r.ended or head.bytes <= 2 * r.place else
                     1 when head.bytes = 2 * r.place + 1 else 2;
          r.place <= (r.place + 1) mod 64;
          r.ended <= r.ended or (r.place = 63 and head.last);
        end if;
        if done then
          r.phase <= HASHING;
        elsif r.valid and r.bytes = 0 then
          r.beyond <= head_side(head_side'high) = '1';
        end if;
      elsif r.phase = HASHING then
        r.phase <= MARKING;
      elsif finishes then
        r.phase <= DISCARDING;
      elsif r.phase = DISCARDING and head_valid and head.last then
        r.phase <= RESTARTING;
      end if;
      r.missed <= (offered and not room) or (finishes and (r.beyond or keys.kind = KEY_INSIDE));

      if reset then
        r.kept   <= 0;
        r.phase  <= RESTARTING;
        r.missed <= false;
      end if;
    end if;
  end process;
end architecture;
