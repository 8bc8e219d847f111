# Builds the C libraries and installs them with the header and the pkg-config file, on Linux:
#   make -C crates/capi install PREFIX=/usr/local

PREFIX ?= /usr/local
CARGO ?= cargo
STRIP ?= strip

BUILT = $(dir $(shell $(CARGO) locate-project --workspace --message-format plain))target
RELEASE = $(or $(CARGO_TARGET_DIR),$(BUILT))/release
VERSION = $(lastword $(subst @, ,$(subst \#, ,$(shell $(CARGO) pkgid))))
ROOT = $(DESTDIR)$(PREFIX)

.PHONY: build install

build:
	$(CARGO) build --release

install: build
	install -Dm644 include/weft.h "$(ROOT)/include/weft.h"
	install -Dm644 "$(RELEASE)/libweft.a" "$(ROOT)/lib/libweft.a"
	install -Dm755 -s --strip-program=$(STRIP) "$(RELEASE)/libweft.so" "$(ROOT)/lib/libweft.so.0"
	ln -sf libweft.so.0 "$(ROOT)/lib/libweft.so"
	install -d "$(ROOT)/lib/pkgconfig"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@VERSION@|$(VERSION)|' weft.pc.in >"$(ROOT)/lib/pkgconfig/weft.pc"
