-- One input and output port: frames wait in the gate while their payloads visit the stages.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;
use work.nfasieve_config.all;

entity nfasieve_channel is
  generic (
    CHANNEL                               : channel_t;
    BYTES, PAYLOAD_BYTES, TAG_BITS        : positive;
    PARSE, PASS_UDP_TUNNELS, BYPASS, DROP : boolean;
    PASS_EMPTY_TCP                        : boolean);
  port (
    clk          : in  std_logic;
    reset        : in  boolean;
    s_tvalid     : in  std_logic;
    s_tready     : out std_logic;
    s_tdata      : in  std_logic_vector(8 * BYTES - 1 downto 0);
    s_tkeep      : in  std_logic_vector(BYTES - 1 downto 0);
    s_tlast      : in  std_logic;
    s_tuser      : in  std_logic_vector(TAG_BITS - 1 downto 0);
    m_tvalid     : out std_logic;
    m_tready     : in  std_logic;
    m_tdata      : out std_logic_vector(8 * BYTES - 1 downto 0);
    m_tkeep      : out std_logic_vector(BYTES - 1 downto 0);
    m_tlast      : out std_logic;
    m_tuser      : out std_logic_vector(TAG_BITS + RULE_COUNT + 1 downto 0);
    payload_beat : out beat_t;
    payload_data : out std_logic_vector(8 * PAYLOAD_BYTES - 1 downto 0);
    room         : in  boolean;
    packet_room  : in  boolean;
    outcomes     : in  outcomes_t(STAGES'range);
    last_rules   : in  std_logic_vector(RULE_COUNT - 1 downto 0);
    outcome_room : out boolean_vector(STAGES'range);
    received     : out tally_t;
    released     : out tallies_t(0 to FATES - 1);
    offered      : out tally_t;
    bypassed     : out tallies_t(STAGES'range));
end entity;

architecture rtl of nfasieve_channel is
  constant DEPTH : positive := HOLD_BYTES / BYTES;

  signal beat : beat_t;
  signal data : std_logic_vector(s_tdata'range);
  signal tag  : std_logic_vector(s_tuser'range);

  signal hold_room, nearly_full, urgent : boolean;
  signal note                           : note_t;

  signal fate_valid, fate_ready : boolean;
  signal fate                   : fate_t;
  signal stage                  : natural range 0 to STAGES'high;
  signal rules                  : std_logic_vector(RULE_COUNT - 1 downto 0);
begin
  process (clk)
    variable arrives : boolean;
  begin
    if rising_edge(clk) then
      arrives    := s_tvalid = '1' and s_tready = '1';
      beat.valid <= arrives and not reset;
      if arrives then
        beat.last  <= s_tlast = '1';
        beat.bytes <= kept_bytes(s_tkeep) when s_tlast = '1' else BYTES;
        data       <= s_tdata;
        tag        <= s_tuser;
      end if;
      beat.unchecked <= false;
      beat.channel   <= CHANNEL;

      s_tready <= to_logic(hold_room and room and not reset);
    end if;
  end process;

  received <= tally(beat, true);
  urgent   <= BYPASS and nearly_full;

  intake : entity work.nfasieve_intake
    generic map (
      IN_BYTES => BYTES, OUT_BYTES => PAYLOAD_BYTES, PARSE => PARSE,
      PASS_UDP_TUNNELS => PASS_UDP_TUNNELS, PASS_EMPTY_TCP => PASS_EMPTY_TCP, BYPASS => BYPASS)
    port map (
      clk => clk, reset => reset, in_beat => beat, in_data => data, packet_room => packet_room,
      out_beat => payload_beat, out_data => payload_data, note => note, offered => offered);

  judge : entity work.nfasieve_judge
    generic map (DEPTH)
    port map (
      clk => clk, reset => reset, urgent => urgent, note => note, outcomes => outcomes,
      rules => last_rules, outcome_room => outcome_room, out_valid => fate_valid,
      out_ready => fate_ready, out_fate => fate, out_stage => stage, out_rules => rules);

  gate : entity work.nfasieve_gate
    generic map (BYTES => BYTES, TAG_BITS => TAG_BITS, DEPTH => DEPTH, DROP => DROP)
    port map (
      clk => clk, reset => reset, in_beat => beat, in_data => data, in_tag => tag,
      room => hold_room, nearly_full => nearly_full, fate_valid => fate_valid,
      fate_ready => fate_ready, fate => fate, stage => stage, rules => rules,
      m_tvalid => m_tvalid, m_tready => m_tready, m_tdata => m_tdata, m_tkeep => m_tkeep,
      m_tlast => m_tlast, m_tuser => m_tuser, released => released, bypassed => bypassed);
end architecture;
