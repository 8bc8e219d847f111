# `make` installs Weft's C library into ./weft, builds the example against it, and writes cube.png.
# With Weft installed already, `cc cube.c png.c $(pkg-config --cflags --libs weft) -lm` is all that it takes.

CFLAGS ?= -std=c99 -O2 -g -Wall -Wextra -pedantic
WEFT = PKG_CONFIG_PATH="$(CURDIR)/weft/lib/pkgconfig" pkg-config weft

.PHONY: library valgrind clean

cube.png: cube
	./cube ../shaders/lit.vs.cso ../shaders/lit.ps.cso $@

cube: cube.c png.c png.h library
	$(CC) $(CFLAGS) -o $@ cube.c png.c $$($(WEFT) --cflags --libs) -Wl,-rpath,'$$ORIGIN/weft/lib' -lm

library:
	$(MAKE) -C ../../crates/capi install PREFIX="$(CURDIR)/weft"

valgrind: cube
	valgrind --error-exitcode=1 --leak-check=full ./cube ../shaders/lit.vs.cso ../shaders/lit.ps.cso cube.png

clean:
	rm -rf cube cube.png weft
