# make fuzz runs each libFuzzer target under ASan and UBSan; make fuzz-NAME runs one. It needs clang.

FUZZ_SECONDS ?= 300
FUZZ_TARGETS := rules import verifier-rules verifier-sqlite verifier-xml \
  $(filter-out %-printed,$(notdir $(wildcard corpus/*)))

.PHONY: fuzz fuzzers
fuzz: $(addprefix fuzz-,$(FUZZ_TARGETS))

$(addprefix fuzz-,$(FUZZ_TARGETS)): fuzz-%: all fuzzers
	@bash tests/fuzz/run.sh $(BUILD) $(FUZZ_SECONDS) $*

fuzzers:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=clang WARNINGS=-w \
	  CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' $(BUILD)/fuzz/fuzz-checker $(BUILD)/fuzz/fuzz-verifier

$(BUILD)/fuzz-checker: $(call objects,tests/fuzz/checker.c) $(CHECKER_LIBRARY)
	$(QUIET_CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES) -pthread

$(BUILD)/fuzz-verifier: $(call objects,tests/fuzz/verifier.c) $(filter-out %/main.o,$(VERIFIER_OBJECTS))
	$(QUIET_CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES)
