-- Pairs of 64-bit counters, frames then bytes, behind a 32-bit AXI4-Lite slave.
--
--   0x000  IDENTITY
--   0x004  DESIGN_ID
--   0x008  control: writing bit 0 clears the counters
--   0x010  + 16 n: pair n. Reading a low half freezes the high half for the next read.
--   0x800  + 4 n: word n of `settings`, which the top level keeps
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_counters is
  generic (
    PAIRS    : positive;
    IDENTITY : std_logic_vector(31 downto 0) := x"53494556");
  port (
    clk     : in  std_logic;
    reset   : in  boolean;
    tallies : in  tallies_t(0 to PAIRS * CHANNELS - 1); -- CHANNELS for each pair
    awvalid : in  std_logic;
    awready : out std_logic;
    awaddr  : in  std_logic_vector(11 downto 0);
    wvalid  : in  std_logic;
    wready  : out std_logic;
    wdata   : in  std_logic_vector(31 downto 0);
    wstrb   : in  std_logic_vector(3 downto 0);
    bvalid  : out std_logic;
    bready  : in  std_logic;
    arvalid : in  std_logic;
    arready : out std_logic;
    araddr  : in  std_logic_vector(11 downto 0);
    rvalid  : out std_logic;
    rready  : in  std_logic;
    rdata   : out std_logic_vector(31 downto 0);

    settings : in std_logic_vector(4 * 32 - 1 downto 0) := (others => '0'));
end entity;

architecture rtl of nfasieve_counters is
  constant SLOTS : positive := 2 ** log2(2 * PAIRS + 2); -- of 64 bits, in the address map

  subtype step_t is natural range 0 to 2 ** (16 + log2(CHANNELS)) - 1;
  type steps_t is array (0 to 2 * PAIRS - 1) of step_t;

  signal steps : steps_t;
  signal clear : boolean;
begin
  process (clk)
    variable frames : natural range 0 to CHANNELS;
    variable bytes  : step_t;
  begin
    if rising_edge(clk) then
      for pair in 0 to PAIRS - 1 loop
        frames := 0;
        bytes  := 0;
        for source in pair * CHANNELS to (pair + 1) * CHANNELS - 1 loop
          frames := frames + tallies(source).frames;
          bytes  := bytes + tallies(source).bytes;
        end loop;
        steps(2 * pair)     <= 0 when reset else frames;
        steps(2 * pair + 1) <= 0 when reset else bytes;
      end loop;
    end if;
  end process;

  reads : process (clk)
    variable values  : std_logic_vector(64 * SLOTS - 1 downto 0);
    variable address : natural range 0 to 1023; -- in 32-bit words
    variable asked   : boolean;
    variable value   : std_logic_vector(63 downto 0);
    variable frozen  : std_logic_vector(31 downto 0);

    type counts_t is array (steps'range) of unsigned(63 downto 0);
    variable counts : counts_t;
  begin
    if rising_edge(clk) then
      if rvalid = '1' and rready = '1' then
        rvalid <= '0';
      end if;

      if asked then
        for i in 0 to SLOTS - 1 loop
          if i >= 2 and i - 2 <= counts'high then
            values(64 * i + 63 downto 64 * i) := std_logic_vector(counts(i - 2));
          else
            values(64 * i + 63 downto 64 * i) := (others => '0');
          end if;
        end loop;
        value := part_of(values, address / 2 mod SLOTS, 64);

        rvalid <= '1';
        if address = 0 then
          rdata <= IDENTITY;
        elsif address = 1 then
          rdata <= DESIGN_ID;
        elsif address / 4 = 16#80# then
          rdata <= part_of(settings, address mod 4, 32);
        elsif address < 4 or address >= 4 * (PAIRS + 1) then
          rdata <= (others => '0');
        elsif address mod 2 = 1 then
          rdata <= frozen;
        else
          rdata  <= value(31 downto 0);
          frozen := value(63 downto 32);
        end if;
      end if;

      arready <= to_logic(arvalid = '1' and arready = '0' and rvalid = '0' and not asked);
      asked   := arready = '1';
      if asked then
        address := to_natural(araddr(11 downto 2));
      end if;

      for i in counts'range loop
        if clear then
          counts(i) := (others => '0');
        elsif steps(i) /= 0 then
          counts(i) := counts(i) + steps(i);
        end if;
      end loop;

      if reset then
        arready <= '0';
        rvalid  <= '0';
        asked   := false;
        frozen  := (others => '0');
      end if;
    end if;
  end process;

  wready <= awready;

  writes : process (clk)
  begin
    if rising_edge(clk) then
      awready <= awvalid and wvalid and not awready and not bvalid;
      bvalid  <= awready or (bvalid and not bready);
      clear   <= awready = '1' and awaddr(11 downto 2) = 10x"2" and (wdata(0) and wstrb(0)) = '1';

      if reset then
        awready <= '0';
        bvalid  <= '0';
        clear   <= true;
      end if;
    end if;
  end process;
end architecture;
