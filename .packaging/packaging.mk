# Installation and the Debian package; see docs/install.md.

PREFIX ?= /usr/local
# The folder of the libraries, under PREFIX.
LIBDIR ?= lib
# The program to install. One from elsewhere is taken as it is, with the libraries beside it.
PROGRAM ?= $(BUILD)/gnomon
INSTALLED := $(PROGRAM) $(addprefix $(dir $(PROGRAM)),$(notdir $(PUBLIC_LIBRARIES)))

.PHONY: install uninstall deb

install: $(INSTALLED)
	@LIBRARIES="$(LIBRARIES)" sh .packaging/install "$(PROGRAM)" "$(DESTDIR)$(PREFIX)" "$(PREFIX)" "$(LIBDIR)"

uninstall:
	@sh .packaging/uninstall "$(DESTDIR)$(PREFIX)"

deb: $(INSTALLED)
	@LIBRARIES="$(LIBRARIES)" MAINTAINER="$(MAINTAINER)" sh .packaging/deb "$(PROGRAM)" "$(BUILD)"
