# Installation and the Debian package; see docs/install.md.

PREFIX ?= /usr/local
# The program to install. One from elsewhere is taken as it is.
PROGRAM ?= $(BUILD)/gnomon

.PHONY: install uninstall deb

install: $(PROGRAM)
	@sh .packaging/install "$(PROGRAM)" "$(DESTDIR)$(PREFIX)"

uninstall:
	@sh .packaging/uninstall "$(DESTDIR)$(PREFIX)"

deb: $(PROGRAM)
	@MAINTAINER="$(MAINTAINER)" sh .packaging/deb "$(PROGRAM)" "$(BUILD)"
