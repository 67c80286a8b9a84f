// As speed.sv, from C and with a line or a slice in each call. With SECONDS_ONLY, its clock alone.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "isophote_dpi.h"

// The processor time of this process and of both models. They take turns, so on an idle machine it
// is the time that passes.
#ifdef __cplusplus
extern "C"
#endif
double seconds(isophote_model encoder, isophote_model decoder) {
  const int processes[] = {0, isophote_process(encoder), isophote_process(decoder)};
  double total = 0;
  for (int n = 0; n < 3; n++) {
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(processes[n], &clock) || clock_gettime(clock, &used)) abort();
    total += (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
  }
  return total;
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
    double start = seconds(encoder, decoder);
    size_t size = 0, count;
    for (int frame = 0; frame < FRAMES; frame++) {
      require(isophote_push_pixels(encoder, clip + frame * PIXELS, PIXELS));
      size = 0;
      while (!isophote_pull_bytes(encoder, payload[frame] + size, PIXELS, &count, NULL)) {
        size += count;
      }
    }
    double encoding = seconds(encoder, decoder) - start;
    unsigned long long sum = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
      require(isophote_push_bytes(decoder, payload[frame], size, 0));
      while (!isophote_pull_pixels(decoder, line, PIXELS, &count, NULL)) {
        for (size_t n = 0; n < count; n++) sum += line[n];
      }
    }
    printf("%f %f %llu\n", encoding, seconds(encoder, decoder) - start - encoding, sum);
    fflush(stdout);
  }
  require(isophote_close(encoder));
  require(isophote_close(decoder));
}
#endif
