# make install, uninstall, dist and deb. The programs carry their rules, so they need no other file.

PREFIX ?= /usr/local
BIN = $(DESTDIR)$(PREFIX)/bin
SHARE = $(DESTDIR)$(PREFIX)/share
PROGRAMS := warrant warrant-verify
PACKAGE := $(BUILD)/package

.PHONY: install uninstall dist deb
install: all $(PROGRAMS:%=$(BUILD)/%.1)
	install -d '$(BIN)' '$(SHARE)/man/man1' '$(SHARE)/bash-completion/completions' '$(SHARE)/doc/warrant'
	install -m 755 $(PROGRAMS:%=$(BUILD)/%) '$(BIN)'
	install -m 644 $(PROGRAMS:%=$(BUILD)/%.1) '$(SHARE)/man/man1'
	for name in $(PROGRAMS); do \
	  install -m 644 checker/cli/completion.bash '$(SHARE)/bash-completion/completions/'$$name; done
	cp -R README.md docs corpus schema '$(SHARE)/doc/warrant'
	chmod -R u+w,a+rX '$(SHARE)/doc/warrant'

uninstall:
	for name in $(PROGRAMS); do \
	  rm -f '$(BIN)/'$$name '$(SHARE)/man/man1/'$$name.1 '$(SHARE)/bash-completion/completions/'$$name; done
	rm -rf '$(SHARE)/doc/warrant'

$(BUILD)/warrant.1: $(BUILD)/warrant docs/manpage.sh
	sh docs/manpage.sh $< 'check programs against inference rules and keep the proofs' warrant-verify >$@
$(BUILD)/warrant-verify.1: $(BUILD)/warrant-verify docs/manpage.sh
	sh docs/manpage.sh $< 'verify a certificate against the rules' warrant >$@

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/warrant-$(VERSION).tar.gz --owner=0 --group=0 --sort=name --exclude=__pycache__ \
	  --transform 's,^,warrant-$(VERSION)/,' Makefile README.md .ci .clang-format .clang-tidy .flake8 \
	  checker certs schema tests corpus docs

deb: all
	rm -rf $(PACKAGE)
	$(MAKE) --no-print-directory install DESTDIR=$(PACKAGE) PREFIX=/usr
	strip $(PROGRAMS:%=$(PACKAGE)/usr/bin/%)
	gzip -9n $(PROGRAMS:%=$(PACKAGE)/usr/share/man/man1/%.1)
	install -d -m 755 $(PACKAGE)/DEBIAN
	printf '%s\n' 'Package: warrant' 'Version: $(VERSION)' "Architecture: $$(dpkg --print-architecture)" \
	  'Maintainer: The Warrant maintainers' 'Section: devel' 'Priority: optional' \
	  "Depends: libc6 (>= $$(getconf GNU_LIBC_VERSION | cut -d ' ' -f 2)), libsqlite3-0 (>= 3.38), libxml2" \
	  'Suggests: sqlite3, graphviz, texlive-science' \
	  'Description: proof-producing reference checker for calculi of virtual classes' \
	  ' Warrant records every typing and reduction step as a derivation in SQLite,' \
	  ' and a small independent verifier checks it against the rules.' >$(PACKAGE)/DEBIAN/control
	dpkg-deb --root-owner-group --build $(PACKAGE) $(BUILD)
