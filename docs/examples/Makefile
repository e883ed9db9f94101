# Rebuilds the filter when the rules or the traffic change. Copy it and set the first three lines.
NFASIEVE_RULES := demo.pcre
NFASIEVE_TRAIN := train.pcap
NFASIEVE_TEST := test.pcap
NFASIEVE_RATE := 100
NFASIEVE_DIR := filter
NFASIEVE_BUDGET_FLAGS := --lut-budget 100000 --output-budget 10

.PHONY: all simulate drift

all: nfasieve

simulate: nfasieve
	nfa-sim $(NFASIEVE_DIR)/design $(NFASIEVE_TEST) --frames 500 >$(NFASIEVE_DIR)/matches.tsv

# make drift CAPTURE=today.pcap fails when the design, as it is, would overflow on that traffic.
drift:
	nfa-check $(NFASIEVE_DIR)/design $(CAPTURE)

# Make looks in /usr/include and /usr/local/include; for another prefix, use make -I PREFIX/include.
include nfasieve.mk
