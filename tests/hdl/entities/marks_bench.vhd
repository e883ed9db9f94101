-- The mark table against a list of when each key was marked: marks from three ports that collide in
-- the pipeline, generations that wrap, a clock that wraps, and a reset.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.nfasieve_common.all;
use work.nfasieve_flows.all;
use work.nfasieve_vectors.all;

entity marks_bench is
  generic (ENTRIES, KEYS, SEED : positive);
end entity;

architecture bench of marks_bench is
  constant PORTS    : positive := 3;
  constant LIFETIME : positive := 300;
  constant CYCLES   : positive := 7000;
  constant RESET_AT : positive := 5000;
  constant LATENCY  : positive := 4;

  signal clk                      : std_logic := '0';
  signal reset                    : boolean   := true;
  signal now                      : time_t    := (others => '1');
  signal marks, wishes, lookups   : requests_t(0 to PORTS - 1) := (others => (false, 32x"0"));
  signal mark_ready, lookup_ready : boolean_vector(0 to PORTS - 1);
  signal answers                  : answers_t(0 to PORTS - 1);
  signal overflows                : boolean;

  function hash_of(key : natural) return hash_t is
  begin
    return to_vector(key, 14) & to_vector(key, 18);
  end function;
begin
  clk <= not clk after 1 ns;

  table : entity work.nfasieve_marks
    generic map (PORTS => PORTS, HASH_BITS => 32, ENTRIES => ENTRIES)
    port map (
      clk => clk, reset => reset, now => now, judged => now,
      lifetime => to_unsigned(LIFETIME, time_t'length), postpone => false, marks => marks,
      mark_ready => mark_ready, lookups => lookups, lookup_ready => lookup_ready,
      answers => answers, overflows => overflows);

  asking : for p in lookups'range generate
    lookups(p) <= (wishes(p).valid and lookup_ready(p), wishes(p).hash);
  end generate;

  process
    constant NEVER : integer := -1000000;
    type ages_t is array (0 to PORTS - 1) of integer_vector(1 to LATENCY);
    variable marked_at, before    : integer_vector(0 to KEYS - 1) := (others => NEVER);
    variable ages, newest         : ages_t;
    variable random               : positive := SEED;
    variable happens, overflowed  : boolean  := false;
    variable key, found, expired  : natural  := 0;
  begin
    for cycle in 0 to CYCLES loop
      wait until rising_edge(clk);
      now        <= now + 1 when cycle > 10 else now;
      reset      <= cycle = RESET_AT;
      overflowed := overflowed or overflows;
      for p in 0 to PORTS - 1 loop
        if answers(p).valid and not reset then
          assert answers(p).marked or ages(p)(LATENCY) > LIFETIME
            report "a mark was lost" severity failure;
          assert not answers(p).marked or newest(p)(LATENCY) < 3 * LIFETIME or overflowed
            report "a mark stayed, or was made up" severity failure;
          found   := found + boolean'pos(answers(p).marked);
          expired := expired + boolean'pos(not answers(p).marked and ages(p)(LATENCY) < CYCLES);
        end if;
        -- A mark that is still in the pipeline may be seen, and need not be.
        key       := to_natural(wishes(p).hash(13 downto 0));
        newest(p) := (cycle - marked_at(key)) & newest(p)(1 to LATENCY - 1);
        if cycle - marked_at(key) < LATENCY then
          ages(p) := (LATENCY + cycle - before(key)) & ages(p)(1 to LATENCY - 1);
        else
          ages(p) := (LATENCY + cycle - marked_at(key)) & ages(p)(1 to LATENCY - 1);
        end if;
        draw(random, 70, happens);
        wishes(p) <= (happens, hash_of(random / 128 mod KEYS));
      end loop;

      -- Marks come in bursts, with time to expire between them.
      for p in 0 to PORTS - 1 loop
        if marks(p).valid and mark_ready(p) then
          key            := to_natural(marks(p).hash(13 downto 0));
          before(key)    := marked_at(key) when cycle - marked_at(key) >= LATENCY else before(key);
          marked_at(key) := cycle;
        end if;
        if mark_ready(p) or not marks(p).valid then
          draw(random, 60, happens);
          marks(p) <= (happens and cycle mod 450 < 30, hash_of(random / 128 mod KEYS));
        end if;
      end loop;
      if reset then
        marked_at := (others => NEVER);
        before    := (others => NEVER);
      end if;
    end loop;
    assert found > 1000 and (overflowed or expired > 1000) and overflowed = (KEYS > ENTRIES)
      report "the bench proves too little" severity failure;
    report "passed";
    std.env.finish;
  end process;
end architecture;
