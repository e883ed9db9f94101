-- Reads the test bench's vector file. Lines that start with # are comments; the others are
--
--   channel  start  verdict  rules  bytes
--
-- `start` is the cycle in which the frame's first word is due. `verdict` is M (matched), R
-- (rejected) or U (unchecked). `rules` is the bitmap, and `bytes` the frame, in hexadecimal.
-- For the flow filter they are
--
--   channel  start  verdict  time  next  bytes
--
-- with P (must pass) or D (may be dropped), and in microseconds the frame's time and that of the
-- channel's next frame.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

package nfasieve_vectors is
  constant TAG_BITS : positive := 32; -- the bench tags each frame with its place in the file

  subtype stamp_t is std_logic_vector(47 downto 0);

  type vector_t is record
    found   : boolean;
    index   : integer; -- start it at -1
    start   : natural;
    verdict : character;
    rules   : std_logic_vector(RULE_COUNT - 1 downto 0);
    stamp   : stamp_t;
    later   : stamp_t;
    first   : positive; -- where the bytes begin in the line
    length  : natural;
  end record;

  -- Moves on to the channel's next vector.
  procedure read_vector(
    file vectors : text; channel : natural; row : inout line; vector : inout vector_t);

  -- Stores the bytes that `digits` spells, first byte lowest, and leaves the rest of `data` alone.
  procedure put_bytes(digits : string; data : inout std_logic_vector);
  function hex_bytes(data : std_logic_vector; count : natural) return string;

  -- True `percent` times in a hundred.
  procedure draw(seed : inout positive; percent : natural; result : out boolean);
end package;

package body nfasieve_vectors is
  type nibbles_t is array (character) of std_logic_vector(3 downto 0);
  constant NIBBLES : nibbles_t := (
    '0' => x"0", '1' => x"1", '2' => x"2", '3' => x"3", '4' => x"4", '5' => x"5", '6' => x"6",
    '7' => x"7", '8' => x"8", '9' => x"9", 'A' => x"A", 'B' => x"B", 'C' => x"C", 'D' => x"D",
    'E' => x"E", 'F' => x"F", 'a' => x"A", 'b' => x"B", 'c' => x"C", 'd' => x"D", 'e' => x"E",
    'f' => x"F", others => "XXXX");

  procedure read_vector(
    file vectors : text; channel : natural; row : inout line; vector : inout vector_t) is
    variable owner : natural;
    variable space : character;
  begin
    vector.found := false;
    while not vector.found and not endfile(vectors) loop
      readline(vectors, row);
      next when row'length = 0 or row(row'low) = '#';
      vector.index := vector.index + 1;
      read(row, owner);
      next when owner /= channel;
      read(row, vector.start);
      read(row, space);
      read(row, vector.verdict);
      if vector.verdict = 'P' or vector.verdict = 'D' then
        hread(row, vector.stamp);
        hread(row, vector.later);
      else
        hread(row, vector.rules);
        vector.stamp := (others => '0');
        vector.later := (others => '0');
      end if;
      vector.first  := row'low + 1;
      vector.length := row'length / 2;
      vector.found  := true;
    end loop;
  end procedure;

  procedure put_bytes(digits : string; data : inout std_logic_vector) is
  begin
    for i in 0 to digits'length / 2 - 1 loop
      data(8 * i + 7 downto 8 * i + 4) := NIBBLES(digits(digits'low + 2 * i));
      data(8 * i + 3 downto 8 * i)     := NIBBLES(digits(digits'low + 2 * i + 1));
    end loop;
  end procedure;

  function hex_bytes(data : std_logic_vector; count : natural) return string is
    variable digits : string(1 to 2 * count);
  begin
    for i in 0 to count - 1 loop
      digits(2 * i + 1 to 2 * i + 2) := to_hstring(data(8 * i + 7 downto 8 * i));
    end loop;
    return digits;
  end function;

  -- Park and Miller's generator, in Schrage's form, which stays within 32 bits.
  procedure draw(seed : inout positive; percent : natural; result : out boolean) is
  begin
    seed   := (48271 * (seed mod 44488) - 3399 * (seed / 44488)) mod 2147483647;
    result := seed / 64 mod 100 < percent;
  end procedure;
end package body;
