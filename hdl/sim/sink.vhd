-- Takes one channel's output, checks it against the vectors and logs a line for each frame:
-- tag, cycle of its first word, unchecked and matched bits, bitmap, bytes.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;
use work.nfasieve_vectors.all;

entity nfasieve_sink is
  generic (
    PATH, LOG_PATH       : string;
    CHANNEL, STALL, SEED : natural;
    BYTES                : positive;
    DROP, BYPASS         : boolean);
  port (
    aclk, aresetn : in  std_logic;
    cycle         : in  natural;
    tvalid        : in  std_logic;
    tready        : out std_logic := '0';
    tdata         : in  std_logic_vector(8 * BYTES - 1 downto 0);
    tkeep         : in  std_logic_vector(BYTES - 1 downto 0);
    tlast         : in  std_logic;
    tuser         : in  std_logic_vector(TAG_BITS + RULE_COUNT + 1 downto 0);
    finish        : in  boolean; -- for one cycle, when no more frames will come
    errors        : out natural);
end entity;

architecture bench of nfasieve_sink is
begin
  process (aclk)
    alias flags is tuser(1 downto 0);
    alias rules is tuser(RULE_COUNT + 1 downto 2);
    alias tag is tuser(tuser'high downto RULE_COUNT + 2);

    file vectors, log       : text;
    variable row, frame     : line;
    variable entry          : line;
    variable vector         : vector_t;
    variable user           : std_logic_vector(tuser'range);
    variable random         : positive := SEED + 2 * CHANNEL + 2;
    variable pauses         : boolean;
    variable faults, opened : natural := 0;

    procedure check(holds : boolean; what : string) is
    begin
      if not holds then
        report "vector " & to_string(vector.index) & ": " & what severity error;
        faults := faults + 1;
      end if;
    end procedure;

    procedure skip_to(index : natural) is
    begin
      while vector.found and vector.index < index loop
        check(DROP and (vector.verdict = 'R' or vector.verdict = 'D'), "the frame was lost");
        read_vector(vectors, CHANNEL, row, vector);
      end loop;
    end procedure;

    procedure check_frame is
      constant NO_RULES : std_logic_vector(rules'range) := (others => '0');
    begin
      skip_to(to_natural(tag));
      if not vector.found or vector.index /= to_natural(tag) then
        check(false, "a frame came twice or out of order");
        return;
      end if;
      check(frame.all = row(vector.first to row'high), "the frame was changed");
      if vector.verdict = 'P' or vector.verdict = 'D' then
        check(flags /= "00" or (vector.verdict = 'D' and not DROP), "wrongly rejected");
      elsif flags = "10" then
        check((BYPASS or vector.verdict = 'U') and rules = NO_RULES, "wrongly unchecked");
      elsif flags = "01" then
        check(vector.verdict = 'M' and rules = vector.rules, "wrong rules");
      else
        check(vector.verdict = 'R' and flags = "00" and rules = NO_RULES, "wrongly rejected");
        check(not DROP, "the frame was not dropped");
      end if;
      read_vector(vectors, CHANNEL, row, vector);
    end procedure;
  begin
    if rising_edge(aclk) then
      if aresetn = '0' then
        file_close(vectors);
        file_close(log);
        file_open(vectors, PATH, read_mode);
        file_open(log, LOG_PATH, write_mode);
        vector.index := -1;
        read_vector(vectors, CHANNEL, row, vector);
        deallocate(frame);
      elsif tvalid = '1' and tready = '1' then
        if frame = null then
          user   := tuser;
          opened := cycle;
        end if;
        check(tuser = user, "tuser changed within the frame");
        write(frame, hex_bytes(tdata, kept_bytes(tkeep)));
        if tlast = '1' then
          check_frame;
          write(entry, to_string(to_natural(tag)) & ' ' & to_string(opened) & ' ' &
                       to_string(flags) & ' ' & to_hstring(rules) & ' ');
          write(entry, frame.all);
          writeline(log, entry);
          deallocate(frame);
        end if;
      end if;

      if finish then
        check(frame = null, "a frame has no end");
        skip_to(natural'high);
        file_close(log);
      end if;

      -- With stalls, ready also waits for valid, as AXI allows.
      draw(random, STALL, pauses);
      tready <= to_logic(STALL = 0 or (tvalid = '1' and not pauses));
      errors <= faults;
    end if;
  end process;
end architecture;
