// Sends a picture through the model's encoder and decoder, and checks the bound on its error.
// With the argument "damage", one bit goes wrong on the way, and the decoder says where.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "isophote_dpi.h"

enum { WIDTH = 100, HEIGHT = 40, MAX_ERROR = 2, DAMAGED_SLICE = 5 };
static const char OPTIONS[] = "--size 100x40 --slice 64x8 --max-error 2";

static void require(int status) {
  if (status == ISOPHOTE_OK) return;
  printf("FAIL: %s\n", status < 0 ? isophote_message() : "the model expects nothing more so far");
  exit(1);
}

// G, B and R from the least significant bit, as on the bus.
static unsigned long long pixel(unsigned x, unsigned y) {
  return (x * y & 255) << 16 | (255 - y) << 8 | (2 * x ^ y);
}

int main(int argc, char **argv) {
  int damage = argc > 1 && !strcmp(argv[1], "damage"), flags, slice = 0, worst = 0;
  isophote_model encoder, decoder;
  unsigned long long line[WIDTH];
  unsigned char bytes[4096];
  size_t count, total = 0;

  require(isophote_open_encoder(&encoder, OPTIONS));
  require(isophote_open_decoder(&decoder, OPTIONS));
  for (unsigned y = 0; y < HEIGHT; y++) {
    for (unsigned x = 0; x < WIDTH; x++) line[x] = pixel(x, y);
    require(isophote_push_pixels(encoder, line, WIDTH));
  }
  while (isophote_pull_bytes(encoder, bytes, sizeof bytes, &count, &flags) == ISOPHOTE_OK) {
    if (damage && slice == DAMAGED_SLICE) bytes[0] ^= 1;
    require(isophote_push_bytes(decoder, bytes, count, flags & ISOPHOTE_LAST));
    slice += (flags & ISOPHOTE_LAST) != 0;
    total += count;
  }
  require(isophote_close(encoder));  // it also reports an error that ended the loop

  for (unsigned y = 0; y < HEIGHT; y++) {
    require(isophote_pull_pixels(decoder, line, WIDTH, &count, NULL));
    for (unsigned x = 0; x < WIDTH; x++) {
      for (int shift = 0; shift < 24; shift += 8) {
        int error = abs((int)(line[x] >> shift & 255) - (int)(pixel(x, y) >> shift & 255));
        if (error > worst) worst = error;
      }
    }
  }
  require(isophote_close(decoder));
  printf("%s: %zu bytes in %d slices, and no error above %d\n", worst > MAX_ERROR ? "FAIL" : "PASS",
         total, slice, worst);
  return worst > MAX_ERROR;
}
