-- A DRAM behind an AXI4 port, for a master that always takes its responses. Reads and writes share
-- one bus, every burst has a latency, and refresh stops it for 350 ns in every 7.8 us.
--
-- It fails on a burst that crosses a multiple of 4 KB or leaves its pages, on a wrong wlast, and on
-- reading what was never written. A write that gets an error response stores rubbish. A read that
-- gets one gives rubbish, once for each word, or with LASTING every time.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_vectors.all;

entity nfasieve_memory is
  generic (
    BYTES             : positive;
    FIRST_PAGE, PAGES : natural; -- of 4 KB
    SPEED             : natural; -- words in 256 cycles
    ERRORS, SEED      : natural; -- per cent of bursts
    LASTING           : boolean := false);
  port (
    aclk, aresetn            : in  std_logic;
    awvalid, wvalid, arvalid : in  std_logic;
    awready, wready, arready : out std_logic := '0';
    awaddr, araddr           : in  std_logic_vector;
    awlen, arlen             : in  std_logic_vector(7 downto 0);
    wdata                    : in  std_logic_vector(8 * BYTES - 1 downto 0);
    wlast                    : in  std_logic;
    bvalid, rvalid           : out std_logic := '0';
    bresp, rresp             : out std_logic_vector(1 downto 0) := "00";
    rdata                    : out std_logic_vector(8 * BYTES - 1 downto 0));
end entity;

architecture bench of nfasieve_memory is
  constant LATENCY        : positive := 60; -- all in cycles of 5 ns
  constant REFRESH_PERIOD : positive := 1560;
  constant REFRESH_PAUSE  : positive := 70;
  constant PAGE_WORDS     : positive := 4096 / BYTES;
  constant KEPT_PAGES     : positive := smaller(larger(PAGES, 1), 2 ** 16);
  constant QUEUE          : positive := 16;
begin
  aw_monitor : entity work.nfasieve_monitor
    generic map (NAME => "m_axi_aw")
    port map (
      aclk => aclk, aresetn => aresetn, valid => awvalid, ready => awready, data => awaddr,
      user => awlen);
  w_monitor : entity work.nfasieve_monitor
    generic map (NAME => "m_axi_w", DEFINED => false)
    port map (
      aclk => aclk, aresetn => aresetn, valid => wvalid, ready => wready, data => wdata,
      last => wlast);
  ar_monitor : entity work.nfasieve_monitor
    generic map (NAME => "m_axi_ar")
    port map (
      aclk => aclk, aresetn => aresetn, valid => arvalid, ready => arready, data => araddr,
      user => arlen);

  process (aclk)
    type cell_t is record
      data            : std_logic_vector(wdata'range);
      written, faulty : boolean;
    end record;
    type page_t is array (0 to PAGE_WORDS - 1) of cell_t;
    type page_access_t is access page_t;
    type pages_t is array (0 to KEPT_PAGES - 1) of page_access_t;

    type burst_t is record
      page, word, last, due : natural;
      fails, spoils         : boolean; -- its response; the reading of its last word
    end record;
    type bursts_t is array (0 to QUEUE - 1) of burst_t;

    variable store                : pages_t;
    variable writes, reads        : bursts_t;
    variable aw, w, b, ar, r      : natural := 0;
    variable cycle                : natural := 0;
    variable credit               : integer := 0;
    variable random               : positive := SEED + 1000;
    variable wants_read, may_read : boolean;

    procedure take(address, length : std_logic_vector; burst : out burst_t) is
      constant PLAIN : std_logic_vector(address'length - 1 downto 0) := address;
      constant PAGE  : integer := to_natural(PLAIN(PLAIN'high downto 12)) - FIRST_PAGE;
      constant WORD  : natural := to_natural(PLAIN(11 downto 0)) / BYTES;
      variable fails : boolean;
    begin
      assert PAGE >= 0 and PAGE < PAGES report "m_axi: outside the delay line" severity failure;
      assert to_natural(PLAIN(11 downto 0)) mod BYTES = 0 and WORD + to_natural(length) < PAGE_WORDS
        report "m_axi: a burst is unaligned or crosses 4 KB" severity failure;
      if store(PAGE mod KEPT_PAGES) = null then
        store(PAGE mod KEPT_PAGES) := new page_t;
      end if;
      draw(random, ERRORS, fails);
      burst := (PAGE mod KEPT_PAGES, WORD, WORD + to_natural(length),
                cycle + LATENCY + random mod 16, fails and not LASTING, false);
      draw(random, ERRORS, burst.spoils);
    end procedure;

    procedure write_word(burst : inout burst_t) is
      constant ENDS : boolean := burst.word = burst.last;
    begin
      assert (wlast = '1') = ENDS report "m_axi: wrong wlast" severity failure;
      store(burst.page)(burst.word) := (wdata, true, burst.spoils and ENDS);
      if burst.fails then
        store(burst.page)(burst.word).data := not wdata;
      end if;
      burst.word := burst.word + 1;
      burst.due  := cycle + LATENCY;
      w          := w + 1 when ENDS else w;
    end procedure;

    procedure read_word(burst : inout burst_t) is
      constant CELL : cell_t := store(burst.page)(burst.word);
    begin
      assert CELL.written report "m_axi: a word is read that was never written" severity failure;
      rdata <= not CELL.data when CELL.faulty else CELL.data;
      rresp <= "10" when CELL.faulty else "00";

      store(burst.page)(burst.word).faulty := CELL.faulty and LASTING;

      r          := r + 1 when burst.word = burst.last else r;
      burst.word := burst.word + 1;
    end procedure;
  begin
    if rising_edge(aclk) then
      cycle := cycle + 1;
      if (awvalid and awready) = '1' then
        take(awaddr, awlen, writes(aw mod QUEUE));
        aw := aw + 1;
      end if;
      if (arvalid and arready) = '1' then
        take(araddr, arlen, reads(ar mod QUEUE));
        ar := ar + 1;
      end if;
      if (wvalid and wready) = '1' then
        write_word(writes(w mod QUEUE));
        credit := credit - 256;
      end if;

      bvalid <= '0';
      if b /= w and writes(b mod QUEUE).due <= cycle then
        bvalid <= '1';
        bresp  <= "10" when writes(b mod QUEUE).fails else "00";
        b      := b + 1;
      end if;

      -- Writes go first, as those of a controller whose write queue fills.
      credit     := 0 when cycle mod REFRESH_PERIOD < REFRESH_PAUSE else
                    minimum(credit + SPEED, 767);
      wants_read := r /= ar and reads(r mod QUEUE).due <= cycle;
      may_read   := credit >= 512 or (credit >= 256 and w = aw);
      wready     <= to_logic(w /= aw and credit >= 256);
      rvalid     <= to_logic(wants_read and may_read);
      if wants_read and may_read then
        read_word(reads(r mod QUEUE));
        credit := credit - 256;
      end if;
      awready <= to_logic(aw - b < QUEUE and cycle mod 4 /= 0);
      arready <= to_logic(ar - r < QUEUE and cycle mod 4 /= 1);

      if aresetn = '0' then
        w      := aw;
        b      := aw;
        r      := ar;
        wready <= '0';
        bvalid <= '0';
        rvalid <= '0';
      end if;
    end if;
  end process;
end architecture;
