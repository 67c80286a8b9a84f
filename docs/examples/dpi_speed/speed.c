// As speed.sv, from C and with a line or a slice in each call. With SECONDS_ONLY, its clock alone.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "isophote_dpi.h"

#ifdef __cplusplus
extern "C"
#endif
double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#ifndef SECONDS_ONLY
static unsigned long long clip[FRAMES * PIXELS], line[PIXELS];
static unsigned char payload[FRAMES][2 * PIXELS];

static void require(int status) {
  if (status != ISOPHOTE_OK) exit(printf("FAIL: %s\n", isophote_message()) > 0);
}

int main(int argc, char **argv) {
  isophote_model encoder, decoder;
  const char *options = strchr(argv[argc - 1], '=') + 1;
  FILE *file = fopen("clip.bin", "rb");
  for (size_t n = 0; n < FRAMES * PIXELS; n++) {
    for (int lane = 0; lane < 3; lane++) clip[n] = clip[n] << 8 | (unsigned)getc(file);
  }
  require(isophote_open_encoder(&encoder, options));
  require(isophote_open_decoder(&decoder, options));
  while (getchar() == '\n') {
    double start = seconds();
    size_t size = 0, count;
    for (int frame = 0; frame < FRAMES; frame++) {
      require(isophote_push_pixels(encoder, clip + frame * PIXELS, PIXELS));
      size = 0;
      while (!isophote_pull_bytes(encoder, payload[frame] + size, PIXELS, &count, NULL)) {
        size += count;
      }
    }
    double encoding = seconds() - start;
    unsigned long long sum = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
      require(isophote_push_bytes(decoder, payload[frame], size, 0));
      while (!isophote_pull_pixels(decoder, line, PIXELS, &count, NULL)) {
        for (size_t n = 0; n < count; n++) sum += line[n];
      }
    }
    printf("%f %f %llu\n", encoding, seconds() - start - encoding, sum);
    fflush(stdout);
  }
  require(isophote_close(encoder));
  require(isophote_close(decoder));
}
#endif
