-- Packs a stream into words that are 1, 2, 4 ... times as wide. Each packet starts a new word.
library ieee;
use ieee.std_logic_1164.all;
use work.nfasieve_common.all;

entity nfasieve_widen is
  generic (IN_BYTES, OUT_BYTES : positive);
  port (
    clk      : in  std_logic;
    reset    : in  boolean;
    in_beat  : in  beat_t;
    in_data  : in  std_logic_vector(8 * IN_BYTES - 1 downto 0);
    out_beat : out beat_t;
    out_data : out std_logic_vector(8 * OUT_BYTES - 1 downto 0));
end entity;

architecture rtl of nfasieve_widen is
  constant PARTS : positive := OUT_BYTES / IN_BYTES;
begin
  packing : if PARTS = 1 generate
    out_beat <= in_beat;
    out_data <= in_data;
  else generate
    signal part : natural range 0 to PARTS - 1;
  begin
    process (clk)
    begin
      if rising_edge(clk) then
        out_beat <= (valid => in_beat.valid and (in_beat.last or part = PARTS - 1),
                     last => in_beat.last, unchecked => in_beat.unchecked,
                     bytes => part * IN_BYTES + in_beat.bytes, channel => in_beat.channel);
        if in_beat.valid then
          for i in 0 to PARTS - 1 loop
            if part = i then
              out_data(8 * IN_BYTES * (i + 1) - 1 downto 8 * IN_BYTES * i) <= in_data;
            end if;
          end loop;
          part <= 0 when in_beat.last else (part + 1) mod PARTS;
        end if;

        if reset then
          part           <= 0;
          out_beat.valid <= false;
        end if;
      end if;
    end process;
  end generate;
end architecture;
