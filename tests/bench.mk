# make bench prints the table of docs/performance.md; PARTS='tree start' runs only those parts.

.PHONY: bench
bench: all $(BUILD)/scan
	@sh .ci/packages swi-prolog-nox=swipl racket=racket time=/usr/bin/time libxml2-utils=xmllint \
	  $(if $(filter browser,$(or $(PARTS),browser)),chromium=chromium)
	@python3 -B tests/bench/bench.py $(BUILD) $(PARTS)

$(BUILD)/scan: $(call objects,tests/bench/scan.c)
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lsqlite3
