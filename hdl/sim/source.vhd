-- Sends one channel's vectors, each word when it is due. A reset starts it from the top.
-- With stalls, some frames that fill their last word end with one more, which has no bytes.
-- A frame also waits until `now`, the earliest time that any source wants, is its own.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;
use work.nfasieve_vectors.all;

entity nfasieve_source is
  generic (
    PATH                            : string;
    CHANNEL, WORD_TIME, STALL, SEED : natural;
    BYTES                           : positive);
  port (
    aclk, aresetn : in  std_logic;
    cycle         : in  natural;
    now           : in  stamp_t;
    wanted        : out stamp_t := (others => '0');
    tvalid        : out std_logic := '0';
    tready        : in  std_logic;
    tdata         : out std_logic_vector(8 * BYTES - 1 downto 0);
    tkeep         : out std_logic_vector(BYTES - 1 downto 0);
    tlast         : out std_logic;
    tuser         : out std_logic_vector(TAG_BITS - 1 downto 0);
    done          : out boolean;
    sent          : out natural;  -- frames
    stalls        : out natural;  -- cycles in which a word was refused
    lag           : out natural;  -- the most cycles that a word was late
    active        : out natural); -- the last cycle in which it was not held up
end entity;

architecture bench of nfasieve_source is
  signal offers, opens : boolean := false; -- a word; a frame's first
  signal later         : stamp_t;
begin
  tvalid <= to_logic(offers and (wanted = now or not opens));

  process (aclk)
    file vectors           : text;
    variable row           : line;
    variable vector        : vector_t;
    variable offset, count : natural;
    variable due, digit    : natural;
    variable random        : positive := SEED + 2 * CHANNEL + 1;
    variable pauses, ends  : boolean;
    -- Bytes beyond tkeep stay as the words before left them, as with a real MAC.
    variable data : std_logic_vector(tdata'range) := (others => '0');
  begin
    if rising_edge(aclk) then
      if aresetn = '0' then
        file_close(vectors);
        file_open(vectors, PATH, read_mode);
        vector.index := -1;
        read_vector(vectors, CHANNEL, row, vector);
        offset := 0;
        wanted <= vector.stamp when vector.found else (others => '1');
        offers <= false;
        done   <= false;
        sent   <= 0;
        stalls <= 0;
        lag    <= 0;
        active <= 0;
      elsif offers and (tvalid and tready) = '0' then
        stalls <= stalls + 1 when tvalid = '1' else stalls;
      elsif not done then
        if offers and opens then
          wanted <= later;
        end if;
        draw(random, STALL, pauses);
        due    := vector.start + offset / BYTES * WORD_TIME / 256;
        offers <= false;
        done   <= not vector.found;
        active <= cycle;
        if vector.found and cycle >= due and not pauses then
          opens <= offset = 0;
          later <= vector.later;
          count := smaller(vector.length - offset, BYTES);
          digit := vector.first + 2 * offset;
          put_bytes(row(digit to digit + 2 * count - 1), data);
          offset := offset + count;
          ends   := offset = vector.length;
          if ends and count = BYTES and offset < MAX_BYTES and STALL > 0 then
            draw(random, 50, ends);
          end if;
          lag    <= larger(lag, cycle - due);
          offers <= true;
          tdata  <= data;
          tkeep  <= to_keep(count, BYTES);
          tlast  <= to_logic(ends);
          tuser  <= to_vector(vector.index, TAG_BITS);
          if ends then
            sent   <= sent + 1;
            offset := 0;
            read_vector(vectors, CHANNEL, row, vector);
          end if;
        end if;
      end if;
    end if;
  end process;
end architecture;
