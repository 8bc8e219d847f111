#ifndef EXAMPLE_PNG_H
#define EXAMPLE_PNG_H

#include <stdint.h>

/* Saves tight RGBA rows of at most 16,383 pixels, uncompressed. Returns 0 on success. */
int save_png(const char *path, const uint8_t *rgba, uint32_t width, uint32_t height);

#endif
