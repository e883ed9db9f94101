-- Frames of random length go through a short delay line unchanged, many times round, with pauses on
-- both sides. With LASTING errors the memory loses some, and the line must find its way back.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;
use work.nfasieve_vectors.all;

entity delay_line_bench is
  generic (
    BYTES, SEED : positive;
    ERRORS      : natural;
    LASTING     : boolean);
end entity;

architecture bench of delay_line_bench is
  constant FRAMES   : positive := 400;
  constant WORDS    : positive := 512;
  constant TAG_SIZE : positive := 7; -- fills the header to its last bit

  subtype word_t is std_logic_vector(8 * BYTES - 1 downto 0);

  signal stamp : std_logic_vector(TAG_AT + TAG_SIZE - 1 downto time_bits'low);

  signal clk, aresetn                                : std_logic := '0';
  signal reset                                       : boolean;
  signal in_beat, out_beat                           : beat_t := NO_BEAT;
  signal in_data, out_data, wdata, rdata             : word_t;
  signal key                                         : std_logic_vector(time_bits'low - 1 downto 0);
  signal ticket                                      : std_logic_vector(stamp'high downto 0);
  signal key_valid, ticket_valid, room, out_room     : boolean;
  signal failed                                      : boolean;
  signal awvalid, awready, wvalid, wready, wlast     : std_logic;
  signal bvalid, arvalid, arready, rvalid            : std_logic;
  signal awaddr, araddr                              : std_logic_vector(31 downto 0);
  signal awlen, arlen                                : std_logic_vector(7 downto 0);
  signal bresp, rresp                                : std_logic_vector(1 downto 0);

  -- Around every boundary: of a granule, a word, a word with a header, and a record.
  function length_of(frame : natural) return positive is
    constant MIXED : natural := (frame * 7919 + SEED * 104729) mod 65521;
  begin
    if frame mod 50 = 0 then
      return RECORD_BYTES * (1 + MIXED mod 2) - 1 + MIXED mod 3;
    end if;
    return 1 + MIXED mod (3 * BYTES);
  end function;

  function word_of(frame, offset : natural) return word_t is
    variable word : word_t;
  begin
    for i in 0 to BYTES / 2 - 1 loop
      word(16 * i + 15 downto 16 * i) :=
        to_vector((frame * 251 + (offset + i) * 769) mod 65536, 16);
    end loop;
    return word;
  end function;

  function ticket_of(frame : natural) return std_logic_vector is
  begin
    return to_vector(frame mod 128, TAG_SIZE) & to_vector(frame * 3, 40) & to_vector(frame, 60);
  end function;
begin
  clk     <= not clk after 1 ns;
  aresetn <= '1' after 4 ns;
  reset   <= aresetn = '0';

  line : entity work.nfasieve_delay_line
    generic map (
      BYTES => BYTES, TAG_BITS => TAG_SIZE, WORDS => WORDS, ON_CHIP => false, ADDRESS_BITS => 32,
      BASE_PAGE => 5)
    port map (
      clk => clk, reset => reset, in_beat => in_beat, in_data => in_data, in_stamp => stamp,
      key_valid => key_valid, key => key, room => room, out_beat => out_beat, out_data => out_data,
      ticket_valid => ticket_valid, ticket => ticket, out_room => out_room, failed => failed,
      awvalid => awvalid, awready => awready, awaddr => awaddr, awlen => awlen, wvalid => wvalid,
      wready => wready, wdata => wdata, wlast => wlast, bvalid => bvalid, bresp => bresp,
      arvalid => arvalid, arready => arready, araddr => araddr, arlen => arlen, rvalid => rvalid,
      rdata => rdata, rresp => rresp);

  memory : entity work.nfasieve_memory
    generic map (
      BYTES => BYTES, FIRST_PAGE => 5, PAGES => WORDS * BYTES / 4096, SPEED => 400,
      ERRORS => ERRORS, SEED => SEED, LASTING => LASTING)
    port map (
      aclk => clk, aresetn => aresetn, awvalid => awvalid, awready => awready, awaddr => awaddr,
      awlen => awlen, wvalid => wvalid, wready => wready, wdata => wdata, wlast => wlast,
      bvalid => bvalid, bresp => bresp, arvalid => arvalid, arready => arready, araddr => araddr,
      arlen => arlen, rvalid => rvalid, rdata => rdata, rresp => rresp);

  sending : process
    variable random : positive := SEED;
    variable pauses : boolean;
    variable whole  : std_logic_vector(ticket'range);
  begin
    wait until not reset;
    for frame in 0 to FRAMES - 1 loop
      for word in 0 to (length_of(frame) - 1) / BYTES loop
        loop
          wait until rising_edge(clk);
          in_beat.valid <= false;
          key_valid     <= false;
          draw(random, 95 * boolean'pos(frame mod 100 > 90), pauses);
          exit when room and not pauses;
        end loop;
        in_beat   <= (true, (word + 1) * BYTES >= length_of(frame), false,
                      smaller(length_of(frame) - word * BYTES, BYTES), 0);
        in_data   <= word_of(frame, word * BYTES);
        whole     := ticket_of(frame);
        stamp     <= whole(stamp'range);
        key       <= whole(key'range);
        key_valid <= word = 0;
      end loop;
    end loop;
    wait until rising_edge(clk);
    in_beat.valid <= false;
    key_valid     <= false;
    wait;
  end process;

  receiving : process
    variable tickets       : integer_vector(0 to 4095);
    variable given, ended  : natural  := 0;
    variable offset, whole : natural  := 0;
    variable frame         : integer;
    variable wanted        : word_t;
    variable intact        : boolean  := true;
    variable random        : positive := SEED + 1;
    variable pauses        : boolean;
  begin
    for cycle in 0 to 40000 loop
      wait until rising_edge(clk);
      draw(random, 20, pauses);
      out_room <= not pauses and (cycle < 500 or cycle > 2500);
      if ticket_valid then
        frame          := to_natural(ticket(8 downto 0));
        tickets(given) := frame when ticket = ticket_of(frame) else -1;
        given          := given + 1;
      end if;
      if out_beat.valid then
        frame  := larger(tickets(ended) + 1, 1) - 1;
        wanted := word_of(frame, offset);
        intact := intact and out_data(8 * out_beat.bytes - 1 downto 0) =
                             wanted(8 * out_beat.bytes - 1 downto 0);
        offset := offset + out_beat.bytes;
        if out_beat.last then
          intact := intact and tickets(ended) >= 0 and offset = length_of(frame);
          assert (intact and frame = ended) or (LASTING and failed)
            report "frame " & to_string(ended) & " was changed or lost" severity failure;
          whole := whole + boolean'pos(intact);
          if intact and frame = FRAMES - 1 then
            assert failed = LASTING and whole > FRAMES * 3 / 4 and (whole < FRAMES) = LASTING
              report to_string(whole) & " frames came through" severity failure;
            report "passed";
            std.env.finish;
          end if;
          ended  := ended + 1;
          offset := 0;
          intact := true;
        end if;
      end if;
    end loop;
    report "the line hangs" severity failure;
  end process;
end architecture;
