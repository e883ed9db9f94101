-- The self-checking test bench of the flow filter. The vectors' times are its clock, so a gap of
-- minutes takes no longer to simulate than the frames on either side of it.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;
use work.nfasieve_flows.all;
use work.nfasieve_vectors.all;

entity nfasieve_flow_bench is
  generic (
    VECTORS          : string  := "vectors.txt";
    DROP             : boolean := DEFAULT_DROP;
    PASS_UDP_TUNNELS : boolean := DEFAULT_PASS_UDP_TUNNELS;
    LOOK_BACK_US     : natural := DEFAULT_LOOK_BACK_US;
    UNFILTERED       : boolean := false; -- the host turns filtering off
    MEMORY_SPEED     : natural := 307;   -- words that it moves in 256 cycles
    MEMORY_ERRORS    : natural := 0;     -- per cent of bursts
    WORD_TIME        : natural := 0;     -- these are as in the other bench
    INPUT_STALL      : natural := 0;
    OUTPUT_STALL     : natural := 0;
    SEED             : natural := 1;
    RESET_AT         : natural := 0);
end entity;

architecture bench of nfasieve_flow_bench is
  constant BYTES        : positive := FRAME_BYTES;
  constant ADDRESS_BITS : positive := 42;
  constant BASE_PAGE    : positive := 3;

  subtype flags_t is std_logic_vector(CHANNELS - 1 downto 0);

  signal aclk, aresetn : std_logic;

  signal s_tvalid, s_tready, s_tlast, m_tvalid, m_tready, m_tlast : flags_t;

  signal s_tdata, m_tdata : std_logic_vector(CHANNELS * 8 * BYTES - 1 downto 0);
  signal s_tkeep, m_tkeep : std_logic_vector(CHANNELS * BYTES - 1 downto 0);
  signal s_tuser          : std_logic_vector(CHANNELS * TAG_BITS - 1 downto 0);
  signal m_tuser          : std_logic_vector(CHANNELS * (TAG_BITS + RULE_COUNT + 2) - 1 downto 0);

  signal awvalid, awready, wvalid, wready, bvalid, bready : std_logic;
  signal arvalid, arready, rvalid, rready                 : std_logic;
  signal address                                          : std_logic_vector(11 downto 0);
  signal wdata, rdata                                     : std_logic_vector(31 downto 0);
  signal bresp, rresp                                     : std_logic_vector(1 downto 0);

  signal now       : stamp_t;
  signal flow_user : std_logic_vector(CHANNELS * (TAG_BITS + 2) - 1 downto 0);

  signal m_awvalid, m_awready, m_wvalid, m_wready, m_wlast : flags_t;
  signal m_bvalid, m_arvalid, m_arready, m_rvalid          : flags_t;

  signal m_awaddr, m_araddr : std_logic_vector(CHANNELS * ADDRESS_BITS - 1 downto 0);
  signal m_awlen, m_arlen   : std_logic_vector(CHANNELS * 8 - 1 downto 0);
  signal m_wdata, m_rdata   : std_logic_vector(s_tdata'range);
  signal m_bresp, m_rresp   : std_logic_vector(CHANNELS * 2 - 1 downto 0);
begin
  filter : entity work.nfasieve_flow_filter
    generic map (
      TAG_BITS => TAG_BITS, DROP => DROP, PASS_UDP_TUNNELS => PASS_UDP_TUNNELS,
      LOOK_BACK_US => LOOK_BACK_US, ADDRESS_BITS => ADDRESS_BITS, BASE_PAGE => BASE_PAGE,
      EXTERNAL_TIME => true)
    port map (
      aclk => aclk, aresetn => aresetn, time_us => now(time_t'range),
      s_axis_tvalid => s_tvalid, s_axis_tready => s_tready, s_axis_tdata => s_tdata,
      s_axis_tkeep => s_tkeep, s_axis_tlast => s_tlast, s_axis_tuser => s_tuser,
      m_axis_tvalid => m_tvalid, m_axis_tready => m_tready, m_axis_tdata => m_tdata,
      m_axis_tkeep => m_tkeep, m_axis_tlast => m_tlast, m_axis_tuser => flow_user,
      s_axil_awvalid => awvalid, s_axil_awready => awready, s_axil_awaddr => address,
      s_axil_wvalid => wvalid, s_axil_wready => wready, s_axil_wdata => wdata,
      s_axil_bvalid => bvalid, s_axil_bready => bready, s_axil_bresp => bresp,
      s_axil_arvalid => arvalid, s_axil_arready => arready, s_axil_araddr => address,
      s_axil_rvalid => rvalid, s_axil_rready => rready, s_axil_rdata => rdata,
      s_axil_rresp => rresp,
      m_axi_awvalid => m_awvalid, m_axi_awready => m_awready, m_axi_awaddr => m_awaddr,
      m_axi_awlen => m_awlen, m_axi_wvalid => m_wvalid, m_axi_wready => m_wready,
      m_axi_wdata => m_wdata, m_axi_wlast => m_wlast, m_axi_bvalid => m_bvalid,
      m_axi_bresp => m_bresp, m_axi_arvalid => m_arvalid, m_axi_arready => m_arready,
      m_axi_araddr => m_araddr, m_axi_arlen => m_arlen, m_axi_rvalid => m_rvalid,
      m_axi_rdata => m_rdata, m_axi_rresp => m_rresp);

  lines : for c in 0 to CHANNELS - 1 generate
    constant USER : natural := c * (TAG_BITS + 2);

    subtype data_part is natural range 8 * BYTES * (c + 1) - 1 downto 8 * BYTES * c;
    subtype address_part is natural range ADDRESS_BITS * (c + 1) - 1 downto ADDRESS_BITS * c;
  begin
    -- The sink expects a bitmap, which in flow context has one bit.
    m_tuser(USER + c + TAG_BITS + 2 downto USER + c) <=
      flow_user(USER + TAG_BITS + 1 downto USER + 2) & '0' & flow_user(USER + 1 downto USER);

    memory : entity work.nfasieve_memory
      generic map (
        BYTES => BYTES, FIRST_PAGE => BASE_PAGE + c * (DEFAULT_LINE_KIB / 4),
        PAGES => DEFAULT_LINE_KIB / 4, SPEED => MEMORY_SPEED, ERRORS => MEMORY_ERRORS,
        SEED => SEED + c)
      port map (
        aclk => aclk, aresetn => aresetn,
        awvalid => m_awvalid(c), awready => m_awready(c), awaddr => m_awaddr(address_part),
        awlen => m_awlen(8 * c + 7 downto 8 * c),
        wvalid => m_wvalid(c), wready => m_wready(c), wdata => m_wdata(data_part),
        wlast => m_wlast(c), bvalid => m_bvalid(c), bresp => m_bresp(2 * c + 1 downto 2 * c),
        arvalid => m_arvalid(c), arready => m_arready(c), araddr => m_araddr(address_part),
        arlen => m_arlen(8 * c + 7 downto 8 * c),
        rvalid => m_rvalid(c), rdata => m_rdata(data_part),
        rresp => m_rresp(2 * c + 1 downto 2 * c));
  end generate;

  tester : entity work.nfasieve_tester
    generic map (
      VECTORS => VECTORS, BYTES => BYTES, PAIRS => 6 + REASONS + 3 * STAGES'length,
      FATE_PAIRS => REASONS, DROP => DROP, BYPASS => true, UNFILTERED => UNFILTERED,
      WORD_TIME => WORD_TIME, INPUT_STALL => INPUT_STALL, OUTPUT_STALL => OUTPUT_STALL,
      SEED => SEED, RESET_AT => RESET_AT)
    port map (
      aclk => aclk, aresetn => aresetn, now => now,
      s_tvalid => s_tvalid, s_tready => s_tready, s_tdata => s_tdata, s_tkeep => s_tkeep,
      s_tlast => s_tlast, s_tuser => s_tuser, m_tvalid => m_tvalid, m_tready => m_tready,
      m_tdata => m_tdata, m_tkeep => m_tkeep, m_tlast => m_tlast, m_tuser => m_tuser,
      awvalid => awvalid, awready => awready, address => address, wvalid => wvalid,
      wready => wready, wdata => wdata, bvalid => bvalid, bready => bready, bresp => bresp,
      arvalid => arvalid, arready => arready, rvalid => rvalid, rready => rready, rdata => rdata,
      rresp => rresp);
end architecture;
