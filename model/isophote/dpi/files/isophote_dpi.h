// Isophote's golden model, for C, C++ and SystemVerilog's DPI. Written by `isophote export dpi`.
//
// Each open model is a Python process of its own. Open one, push what the design is given, pull
// what it should give, and close. One thread at a time may use a model.
#ifndef ISOPHOTE_DPI_H
#define ISOPHOTE_DPI_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

// What a call returns, and the flags of what it pulls. A negative status is an error. A model that
// has failed gives the same error from every later call, and must still be closed.
@C_CONSTANTS@

typedef void *isophote_model;

// The cause of this thread's latest error.
const char *isophote_message(void);

// `options` are those of the command line: "--size 1920x1080 --bit-depth 10 --bpp 8". An encoder
// gives the payload and a decoder takes it; with "--stream", the whole container. After an error
// `*model` is NULL.
int isophote_open_encoder(isophote_model *model, const char *options);
int isophote_open_decoder(isophote_model *model, const char *options);

// A pixel is the tdata of a video beat. They go in raster order, and frame follows frame.
int isophote_push_pixels(isophote_model encoder, const unsigned long long *tdata, size_t count);
// `last` says that these bytes end a slice. Only a payload at a variable rate needs it.
int isophote_push_bytes(isophote_model decoder, const unsigned char *bytes, size_t count, int last);

// Each gives at most `room`, and stops at the end of a slice or a line. ISOPHOTE_FIRST is of the
// first one that it gives and ISOPHOTE_LAST of the last. `flags` may be NULL.
int isophote_pull_bytes(isophote_model encoder, unsigned char *bytes, size_t room, size_t *count,
                        int *flags);
int isophote_pull_pixels(isophote_model decoder, unsigned long long *tdata, size_t room,
                         size_t *count, int *flags);

// The same, one at a time.
int isophote_push_pixel(isophote_model encoder, unsigned long long tdata);
int isophote_push_byte(isophote_model decoder, unsigned char value, int last);
int isophote_pull_byte(isophote_model encoder, unsigned char *value, int *flags);
int isophote_pull_pixel(isophote_model decoder, unsigned long long *tdata, int *flags);

// Ends the input, and refuses it unless it was whole frames, at least one. An encoder of a stream
// then has the end mark to pull.
int isophote_finish(isophote_model model);

// Finishes if that is still to do, ends the process and frees the model. It returns ISOPHOTE_OK
// only if nothing has failed and all that was expected has been pulled.
int isophote_close(isophote_model model);

// The number of the model's process, for a log or a debugger.
int isophote_process(isophote_model model);

#ifdef __cplusplus
}
#endif

#endif
