-- Types and functions that the entities of the flow filter share.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;

package nfasieve_flows is
  -- Microseconds. They wrap after 12 days, so only differences mean anything.
  subtype time_t is unsigned(39 downto 0);
  function is_past(later, earlier, span : time_t) return boolean; -- later > earlier + span

  -- The low bits of a hash choose a bucket of the mark table, and the high ones tell its entries
  -- apart. The table of host pairs is smaller, and so is their hash.
  constant FLOW_HASH_BITS : positive := 32;
  constant PAIR_HASH_BITS : positive := 26;
  subtype hash_t is std_logic_vector(FLOW_HASH_BITS - 1 downto 0);

  type keys_t is record
    valid      : boolean;
    kind       : key_kind_t;
    flow, pair : hash_t;
  end record;

  -- A key to mark, or to look up.
  type request_t is record
    valid : boolean;
    hash  : hash_t;
  end record;
  type requests_t is array (natural range <>) of request_t;

  type answer_t is record
    valid  : boolean;
    marked : boolean;
    stale  : boolean; -- the mark will go with the next generation, unless it is renewed
  end record;
  type answers_t is array (natural range <>) of answer_t;

  -- A mark for one of the two tables.
  type mark_t is record
    valid   : boolean;
    is_pair : boolean;
    hash    : hash_t;
  end record;

  -- The delay line holds records: a header, then up to RECORD_BYTES of a frame. Each starts on a
  -- granule, with a byte that tells it from padding, and from data that a memory fault left.
  constant GRANULE_BYTES : positive := 8;
  constant RECORD_BYTES  : positive := 2048;
  constant RECORD_SIGN   : std_logic_vector(7 downto 0) := x"B6";
  constant PADDING_SIGN  : std_logic_vector(7 downto 0) := x"C9";

  subtype sign_bits is natural range 7 downto 0;
  subtype size_bits is natural range 19 downto 8; -- of the record, with its header
  constant LAST_BIT : natural := 20;              -- the record ends its frame
  -- The rest is the frame's ticket, and counts in its first record only.
  constant TICKET_AT : natural := 21;

  constant UNCHECKED_BIT : natural := 0;
  constant CONTROL_BIT   : natural := 1;
  subtype flow_bits is natural range 33 downto 2;
  subtype pair_bits is natural range 59 downto 34;
  subtype time_bits is natural range 99 downto 60;
  constant TAG_AT : natural := 100;

  function header_size(tag_bits : positive) return positive; -- in bytes

  -- Why a frame leaves the flow filter, or that it does not. The order is that of the counters.
  type reason_t is (
    REASON_MARKED, REASON_DROPPED, REASON_UNCHECKED, REASON_CONTROL, REASON_EARLY,
    REASON_UNFILTERED);
  constant REASONS : positive := 6;

  -- Moves the granules towards bit 0, and the lowest to the top.
  function rotated(word : std_logic_vector; granules : natural) return std_logic_vector;
  -- The first `granules` of `low`, and the rest of `high`.
  function spliced(low, high : std_logic_vector; granules : natural) return std_logic_vector;
  function count_of(happens : boolean) return tally_t;
end package;

package body nfasieve_flows is
  function is_past(later, earlier, span : time_t) return boolean is
    constant ELAPSED : time_t := later - earlier;
  begin
    return ELAPSED(time_t'high) = '0' and ELAPSED > span;
  end function;

  function header_size(tag_bits : positive) return positive is
  begin
    return (TICKET_AT + TAG_AT + tag_bits + 63) / 64 * GRANULE_BYTES;
  end function;

  function rotated(word : std_logic_vector; granules : natural) return std_logic_vector is
    constant LEVELS : natural := log2(word'length / 64);
    constant STEPS  : std_logic_vector(LEVELS downto 0) := to_vector(granules, LEVELS + 1);
    variable result : std_logic_vector(word'length - 1 downto 0) := word;
  begin
    for level in 0 to LEVELS - 1 loop
      if STEPS(level) = '1' then
        result := result(64 * 2 ** level - 1 downto 0) & result(result'high downto 64 * 2 ** level);
      end if;
    end loop;
    return result;
  end function;

  function spliced(low, high : std_logic_vector; granules : natural) return std_logic_vector is
    variable result : std_logic_vector(low'length - 1 downto 0);
  begin
    for i in 0 to low'length / 64 - 1 loop
      if i < granules then
        result(64 * i + 63 downto 64 * i) := low(64 * i + 63 downto 64 * i);
      else
        result(64 * i + 63 downto 64 * i) := high(64 * i + 63 downto 64 * i);
      end if;
    end loop;
    return result;
  end function;

  function count_of(happens : boolean) return tally_t is
  begin
    if happens then
      return (1, 0);
    end if;
    return NO_TALLY;
  end function;
end package body;
