-- A FIFO of WORDS words in external memory, through an AXI4 master. A burst never crosses a
-- multiple of 4 KB. Words stay on chip until their write is confirmed, and are read only after
-- that.
--
-- A burst that gets an error response is tried again, with all that followed it. After RETRIES the
-- memory has `failed`: what it holds is read as well as can be, and then words go round it.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;

entity nfasieve_memory_fifo is
  generic (
    BYTES, ADDRESS_BITS : positive;
    WORDS               : positive; -- a power of two, from 512
    BASE_PAGE           : natural); -- where it starts, in units of 4 KB
  port (
    clk       : in  std_logic;
    reset     : in  boolean;
    in_valid  : in  boolean;
    in_data   : in  std_logic_vector(8 * BYTES - 1 downto 0);
    room      : out boolean;
    crowded   : out boolean; -- it will be full unless words are taken
    out_valid : out boolean;
    out_ready : in  boolean;
    out_data  : out std_logic_vector(8 * BYTES - 1 downto 0);
    fault     : out boolean; -- an error response
    failed    : out boolean;
    awvalid   : out std_logic;
    awready   : in  std_logic;
    awaddr    : out std_logic_vector(ADDRESS_BITS - 1 downto 0);
    awlen     : out std_logic_vector(7 downto 0);
    wvalid    : out std_logic;
    wready    : in  std_logic;
    wdata     : out std_logic_vector(8 * BYTES - 1 downto 0);
    wlast     : out std_logic;
    bvalid    : in  std_logic; -- responses and read data are always taken
    bresp     : in  std_logic_vector(1 downto 0);
    arvalid   : out std_logic;
    arready   : in  std_logic;
    araddr    : out std_logic_vector(ADDRESS_BITS - 1 downto 0);
    arlen     : out std_logic_vector(7 downto 0);
    rvalid    : in  std_logic;
    rdata     : in  std_logic_vector(8 * BYTES - 1 downto 0);
    rresp     : in  std_logic_vector(1 downto 0));
end entity;

architecture rtl of nfasieve_memory_fifo is
  constant CHIP_WORDS : positive := 512; -- on each side of the memory
  constant BURST      : positive := 4096 / BYTES;
  constant WRITES     : positive := 16;  -- under way at once
  constant PATIENCE   : positive := 127; -- cycles that a short burst waits for more words
  constant RETRIES    : positive := 3;

  subtype place_t is natural range 0 to 2 * WORDS - 1;
  subtype slot_t is natural range 0 to WRITES - 1;
  subtype count_t is natural range 0 to BURST;
  subtype tries_t is natural range 0 to RETRIES;
  type counts_t is array (slot_t) of count_t;

  type registers_t is record
    -- Places in the stream of words, each one at or behind the one before.
    stored, issued, sent, written  : place_t;
    requested, answered, received  : place_t;
    counts                         : counts_t; -- of the writes under way
    aw_slot, w_slot, b_slot        : slot_t;
    beat                           : count_t;
    waited                         : natural range 0 to PATIENCE;
    write_spoiled, read_spoiled    : boolean;
    write_tries, read_tries        : tries_t;
    fault, failed, retired, direct : boolean;
    room, crowded                  : boolean;
    awvalid, wvalid, arvalid       : boolean;
    wlast, diverted, arrived       : boolean;
    awaddr, araddr                 : std_logic_vector(ADDRESS_BITS - 1 downto 0);
    awlen, arlen                   : std_logic_vector(7 downto 0);
    word                           : std_logic_vector(rdata'range);
  end record;

  signal r : registers_t;

  signal tail, head     : natural range 0 to CHIP_WORDS - 1;
  signal sends, diverts : boolean;
  signal fetch          : boolean;
  signal staged         : std_logic_vector(wdata'range);
  signal out_room       : boolean;
  signal out_level      : natural range 0 to CHIP_WORDS;

  function ahead(place : place_t; count : natural) return place_t is
  begin
    return (place + count) mod (2 * WORDS);
  end function;

  function distance(behind, before : place_t) return place_t is
  begin
    return (before + 2 * WORDS - behind) mod (2 * WORDS);
  end function;

  function to_edge(place : place_t) return count_t is
  begin
    return BURST - place mod BURST;
  end function;

  function address_of(place : place_t) return std_logic_vector is
  begin
    return std_logic_vector(shift_left(to_unsigned(BASE_PAGE, ADDRESS_BITS), 12) +
                            shift_left(to_unsigned(place mod WORDS, ADDRESS_BITS), log2(BYTES)));
  end function;
begin
  assert log2(BASE_PAGE + WORDS / BURST) + 12 <= ADDRESS_BITS
    report "the delay line lies beyond ADDRESS_BITS" severity failure;

  tail    <= r.stored mod CHIP_WORDS;
  head    <= r.sent mod CHIP_WORDS;
  sends   <= r.w_slot /= r.aw_slot and (wready = '1' or not r.wvalid);
  diverts <= r.direct and r.sent /= r.stored and out_room;
  fetch   <= sends or diverts;

  inbound : entity work.nfasieve_ram
    generic map (BITS => 8 * BYTES, DEPTH => CHIP_WORDS)
    port map (
      clk => clk, write_enable => in_valid, write_address => tail, write_data => in_data,
      read_enable => fetch, read_address => head, read_data => staged);

  outbound : entity work.nfasieve_fifo
    generic map (BITS => 8 * BYTES, DEPTH => CHIP_WORDS)
    port map (
      clk => clk, reset => reset, in_valid => r.arrived, in_data => r.word, room => out_room,
      level => out_level, out_valid => out_valid, out_ready => out_ready, out_data => out_data);

  room    <= r.room;
  crowded <= r.crowded;
  fault   <= r.fault;
  failed  <= r.failed;
  awvalid <= to_logic(r.awvalid);
  awaddr  <= r.awaddr;
  awlen   <= r.awlen;
  wvalid  <= to_logic(r.wvalid);
  wdata   <= staged;
  wlast   <= to_logic(r.wlast);
  arvalid <= to_logic(r.arvalid);
  araddr  <= r.araddr;
  arlen   <= r.arlen;

  process (clk)
    variable count               : count_t;
    variable bad_write, bad_read : boolean;
  begin
    if rising_edge(clk) then
      assert reset or distance(r.written, r.stored) <= CHIP_WORDS
        report "the memory's write buffer overflows" severity failure;
      if in_valid then
        r.stored <= ahead(r.stored, 1);
      end if;
      r.room    <= distance(r.written, r.stored) < CHIP_WORDS - SLACK_WORDS;
      r.crowded <= distance(r.received, r.issued) > WORDS - 2 * BURST;

      -- Writing
      count := smaller(distance(r.issued, r.stored), to_edge(r.issued));
      if count /= 0 and r.waited /= PATIENCE then
        r.waited <= r.waited + 1;
      end if;
      if r.awvalid then
        r.awvalid <= awready = '0';
      elsif (count = to_edge(r.issued) or (count /= 0 and r.waited = PATIENCE)) and
            distance(r.received, r.issued) <= WORDS - BURST and
            (r.aw_slot + 1) mod WRITES /= r.b_slot and not (r.write_spoiled or r.retired) then
        r.awvalid           <= true;
        r.awaddr            <= address_of(r.issued);
        r.awlen             <= to_vector(count - 1, 8);
        r.counts(r.aw_slot) <= count;
        r.aw_slot           <= (r.aw_slot + 1) mod WRITES;
        r.issued            <= ahead(r.issued, count);
        r.waited            <= 0;
      end if;

      r.wvalid <= sends or (r.wvalid and wready = '0');
      if fetch then
        r.sent <= ahead(r.sent, 1);
      end if;
      if sends and r.beat + 1 = r.counts(r.w_slot) then
        r.wlast  <= true;
        r.beat   <= 0;
        r.w_slot <= (r.w_slot + 1) mod WRITES;
      elsif sends then
        r.wlast <= false;
        r.beat  <= r.beat + 1;
      end if;

      bad_write := bvalid = '1' and bresp(1) = '1';
      if bvalid = '1' then
        r.b_slot        <= (r.b_slot + 1) mod WRITES;
        r.write_spoiled <= r.write_spoiled or bad_write;
        if not (r.write_spoiled or bad_write) then
          r.written     <= ahead(r.written, r.counts(r.b_slot));
          r.write_tries <= 0;
        end if;
      elsif r.write_spoiled and r.b_slot = r.aw_slot then
        r.write_spoiled <= false;
        r.issued        <= r.written;
        r.sent          <= r.written;
        if r.write_tries = RETRIES then
          r.failed  <= true;
          r.retired <= true;
        else
          r.write_tries <= r.write_tries + 1;
        end if;
      end if;

      -- Reading
      count := smaller(distance(r.requested, r.written), to_edge(r.requested));
      if r.arvalid then
        r.arvalid <= arready = '0';
      elsif count /= 0 and not (r.read_spoiled or r.direct) and
            out_level + distance(r.received, r.requested) < CHIP_WORDS - BURST - 2 then
        r.arvalid   <= true;
        r.araddr    <= address_of(r.requested);
        r.arlen     <= to_vector(count - 1, 8);
        r.requested <= ahead(r.requested, count);
      end if;

      bad_read   := rvalid = '1' and rresp(1) = '1';
      r.arrived  <= r.diverted;
      r.diverted <= diverts;
      if rvalid = '1' then
        r.answered <= ahead(r.answered, 1);
        if r.read_spoiled or (bad_read and r.read_tries /= RETRIES) then
          r.read_spoiled <= true;
        else
          r.arrived  <= true;
          r.received <= ahead(r.received, 1);
          if bad_read then
            r.failed <= true;
          else
            r.read_tries <= 0;
          end if;
        end if;
      elsif r.read_spoiled and r.answered = r.requested then
        r.read_spoiled <= false;
        r.requested    <= r.received;
        r.answered     <= r.received;
        r.read_tries   <= r.read_tries + 1;
      end if;
      if r.diverted or rvalid = '1' then
        r.word <= staged when r.diverted else rdata;
      end if;
      r.fault <= bad_write or bad_read;

      -- Going round a memory that has failed
      if r.failed and r.requested = r.written then
        r.retired <= true;
      end if;
      if r.retired and r.b_slot = r.aw_slot and r.received = r.issued then
        r.direct <= true;
      end if;
      if r.direct then
        r.written <= r.sent;
      end if;

      if reset then
        r.stored        <= 0;
        r.issued        <= 0;
        r.sent          <= 0;
        r.written       <= 0;
        r.requested     <= 0;
        r.answered      <= 0;
        r.received      <= 0;
        r.aw_slot       <= 0;
        r.w_slot        <= 0;
        r.b_slot        <= 0;
        r.beat          <= 0;
        r.waited        <= 0;
        r.write_spoiled <= false;
        r.read_spoiled  <= false;
        r.write_tries   <= 0;
        r.read_tries    <= 0;
        r.fault         <= false;
        r.failed        <= false;
        r.retired       <= false;
        r.direct        <= false;
        r.awvalid       <= false;
        r.wvalid        <= false;
        r.arvalid       <= false;
        r.diverted      <= false;
        r.arrived       <= false;
      end if;
    end if;
  end process;
end architecture;
