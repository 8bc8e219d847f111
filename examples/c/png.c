/* The least that makes a PNG, so that the example needs no other library: each row is one stored deflate block. */
#include "png.h"

#include <stdio.h>

typedef struct {
    FILE *file;
    uint32_t crc, adler_low, adler_high;
} Writer;

static void put(Writer *writer, uint8_t byte) {
    fputc(byte, writer->file);
    writer->crc ^= byte;
    for (int bit = 0; bit < 8; bit++) writer->crc = writer->crc >> 1 ^ (writer->crc & 1 ? 0xedb88320 : 0);
}

static void put_bytes(Writer *writer, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) put(writer, ((const uint8_t *)bytes)[i]);
}

static void put_word(Writer *writer, uint32_t word) {
    for (int shift = 24; shift >= 0; shift -= 8) put(writer, (uint8_t)(word >> shift));
}

static void put_image_byte(Writer *writer, uint8_t byte) {
    put(writer, byte);
    writer->adler_low = (writer->adler_low + byte) % 65521;
    writer->adler_high = (writer->adler_high + writer->adler_low) % 65521;
}

static void begin_chunk(Writer *writer, const char *name, uint32_t length) {
    put_word(writer, length);
    writer->crc = 0xffffffff;
    put_bytes(writer, name, 4);
}

static void end_chunk(Writer *writer) {
    put_word(writer, ~writer->crc);
}

int save_png(const char *path, const uint8_t *rgba, uint32_t width, uint32_t height) {
    Writer writer = {fopen(path, "wb"), 0, 1, 0};
    const uint32_t row = 1 + 4 * width;
    if (!writer.file) return 1;
    put_bytes(&writer, "\x89PNG\r\n\x1a\n", 8);
    begin_chunk(&writer, "IHDR", 13);
    put_word(&writer, width);
    put_word(&writer, height);
    put_bytes(&writer, "\x08\x06\0\0\0", 5);
    end_chunk(&writer);
    begin_chunk(&writer, "IDAT", 2 + height * (5 + row) + 4);
    put_bytes(&writer, "\x78\x01", 2);
    for (uint32_t y = 0; y < height; y++) {
        put_bytes(&writer, (uint8_t[]){y + 1 == height, row, row >> 8, ~row, ~row >> 8}, 5);
        put_image_byte(&writer, 0);
        for (uint32_t x = 1; x < row; x++) put_image_byte(&writer, *rgba++);
    }
    put_word(&writer, writer.adler_high << 16 | writer.adler_low);
    end_chunk(&writer);
    begin_chunk(&writer, "IEND", 0);
    end_chunk(&writer);
    const int failed = ferror(writer.file);
    return fclose(writer.file) || failed;
}
