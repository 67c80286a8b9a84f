// The library of isophote_dpi.h, in C99 or C++, for little-endian POSIX systems.
//
// What is pushed waits here until a pull finds nothing, or until there is a frame of it. It then
// goes to the model in one message, and the answer joins the queue that pulls take from.
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include "isophote_dpi.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "pack and unpack take the first byte of a word for its lowest"
#endif

extern char **environ;

@PROTOCOL@

#define TEXT_OF(number) #number
#define TEXT(number) TEXT_OF(number)
#define MESSAGE_BYTES 1024
#define DEFAULT_TIMEOUT_SECONDS 600  // a first call compiles the model's kernels
#define MOST_WAITING_BYTES (1 << 24)
#define SOCKET_BYTES (1 << 22)
#define EXIT_POLLS 200  // of a hundredth of a second, for a process that is ending by itself
#define SPARE_BYTES sizeof(uint64_t)  // behind a queue, since a beat moves as one word
#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

typedef struct {
  unsigned char *data;
  size_t start, end, room;
} Queue;

// Where each sample of a beat lies in tdata, and in its bytes on the socket.
typedef struct {
  uint64_t mask[3];  // 0 for a sample that the format lacks
  int in_tdata[3], on_socket[3], bits;
} Layout;

typedef struct {
  int encoder, finished;
  int socket;
  pid_t process;  // 0 once it is known to have ended
  int status;     // the first error
  char message[MESSAGE_BYTES];
  Layout layout;
  size_t beat_bytes, line_bytes, frame_bytes;  // on the socket
  unsigned long long pushed;
  Queue in, in_marks, out, out_marks;
  size_t easy_end;   // up to this end of `in`, a push needs no check and no exchange
  size_t marked;     // bytes of `in` that `in_marks` cover
  size_t part_left;  // bytes of the slice or line that is being pulled
  int part_flags;
} Model;

static __thread char latest_message[MESSAGE_BYTES];

// ---- Errors

static int refuse(int status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(latest_message, sizeof latest_message, format, arguments);
  va_end(arguments);
  return status;
}

// Makes the latest error the model's, for good.
static int keep(Model *model, int status) {
  memcpy(model->message, latest_message, sizeof model->message);
  model->easy_end = model->part_left = 0;
  return model->status = status;
}

static int repeat_error(const Model *model) { return refuse(model->status, "%s", model->message); }

const char *isophote_message(void) { return latest_message; }

// ---- Queues

static size_t length(const Queue *queue) { return queue->end - queue->start; }

// Makes room for so many bytes more. Returns whether it could.
static int make_room(Queue *queue, size_t size) {
  size_t held = length(queue), room = 2 * held + size + SPARE_BYTES;
  if (queue->start) memmove(queue->data, queue->data + queue->start, held);
  queue->start = 0;
  queue->end = held;
  if (room <= queue->room) return 1;
  unsigned char *data = (unsigned char *)realloc(queue->data, room);
  if (!data) return 0;
  queue->data = data;
  queue->room = room;
  return 1;
}

// Appends so many bytes and gives their address, or NULL.
static unsigned char *extend(Queue *queue, size_t size) {
  if (size + SPARE_BYTES > queue->room - queue->end && !make_room(queue, size)) return NULL;
  queue->end += size;
  return queue->data + queue->end - size;
}

static const unsigned char *take(Queue *queue, size_t size) {
  queue->start += size;
  return size ? queue->data + queue->start - size : NULL;
}

static int out_of_memory(Model *model) {
  return keep(model, refuse(ISOPHOTE_REFUSED, "out of memory"));
}

// ---- The process

// How long the model may be silent, or 0 if the setting is wrong.
static long timeout_seconds(void) {
  const char *text = getenv("ISOPHOTE_TIMEOUT");
  char *rest = NULL;
  long seconds = text && *text ? strtol(text, &rest, 10) : DEFAULT_TIMEOUT_SECONDS;
  return (rest && *rest) || seconds < 1 ? 0 : seconds;
}

static int start(Model *model) {
  const char *python = getenv("ISOPHOTE_PYTHON");
  if (!python || !*python) python = DEFAULT_PYTHON;
  const char *arguments[] = {python, "-P", "-m", "isophote.dpi", TEXT(VERSION), NULL};
  if (!timeout_seconds()) {
    return refuse(ISOPHOTE_REFUSED, "ISOPHOTE_TIMEOUT must be whole seconds, from 1 up");
  }

  int pair[2], size = SOCKET_BYTES;
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair)) {
    return refuse(ISOPHOTE_DIED, "cannot make a socket: %s", strerror(errno));
  }
  // No other child may hold either end, or this one's death would go unseen.
  model->socket = fcntl(pair[0], F_DUPFD_CLOEXEC, DESCRIPTOR + 1);
  int theirs = fcntl(pair[1], F_DUPFD_CLOEXEC, DESCRIPTOR + 1);
  close(pair[0]);
  close(pair[1]);
  fcntl(model->socket, F_SETFL, O_NONBLOCK);
  setsockopt(model->socket, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
  setsockopt(theirs, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
#ifdef SO_NOSIGPIPE
  setsockopt(model->socket, SOL_SOCKET, SO_NOSIGPIPE, &size, sizeof size);
#endif

  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, theirs, DESCRIPTOR);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);  // Ctrl-C is for the simulator
  int error = posix_spawnp(&model->process, python, &actions, &attributes,
                           (char *const *)arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  close(theirs);
  if (!error) return ISOPHOTE_OK;
  model->process = 0;
  return refuse(ISOPHOTE_DIED, "cannot start %s: %s; set ISOPHOTE_PYTHON to a Python with Isophote",
                python, strerror(error));
}

// Gives the process so many polls to end, and then kills it. Returns as waitpid reports it.
static int stop(Model *model, int polls) {
  int outcome = 0;
  if (!model->process) return outcome;
  while (waitpid(model->process, &outcome, WNOHANG) == 0) {
    if (polls-- <= 0) kill(model->process, SIGKILL);
    poll(NULL, 0, polls > 0 ? 10 : 1);
  }
  model->process = 0;
  return outcome;
}

static int died(Model *model) {
  int outcome = stop(model, EXIT_POLLS);
  if (WIFSIGNALED(outcome)) {
    refuse(ISOPHOTE_DIED, "the model's process was killed by signal %d", WTERMSIG(outcome));
  } else {
    refuse(ISOPHOTE_DIED,
           "the model's process ended with status %d; standard error may say why. "
           "ISOPHOTE_PYTHON must name a Python that has Isophote",
           WEXITSTATUS(outcome));
  }
  return keep(model, ISOPHOTE_DIED);
}

// Waits for the socket. A simulator's own timers may interrupt that, and do not prolong it.
static int wait_for(Model *model, short event) {
  struct pollfd link = {model->socket, event, 0};
  struct timespec start, now;
  clock_gettime(CLOCK_MONOTONIC, &start);
  while (poll(&link, 1, 1000) <= 0) {
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (now.tv_sec - start.tv_sec > timeout_seconds()) {
      stop(model, 0);
      refuse(ISOPHOTE_DIED, "the model did not answer in %ld s; ISOPHOTE_TIMEOUT sets that",
             timeout_seconds());
      return keep(model, ISOPHOTE_DIED);
    }
  }
  return ISOPHOTE_OK;
}

// Sends `from`, or else receives `into`.
static int transfer(Model *model, const void *from, void *into, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = from ? send(model->socket, (const char *)from + done, size - done, MSG_NOSIGNAL)
                         : recv(model->socket, (char *)into + done, size - done, 0);
    if (count > 0) {
      done += (size_t)count;
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
      return died(model);
    } else if (wait_for(model, from ? POLLOUT : POLLIN)) {
      return model->status;
    }
  }
  return ISOPHOTE_OK;
}

static int receive(Model *model, Queue *queue, size_t size) {
  unsigned char *into = extend(queue, size);
  return into ? transfer(model, NULL, into, size) : out_of_memory(model);
}

static void describe_pixels(Model *model, const Header *header) {
  const int64_t shifts[3] = {header->shift0, header->shift1, header->shift2};
  const int sample_bytes = header->bit_depth > 8 ? 2 : 1;
  for (int n = 0; n < header->components; n++) {
    model->layout.mask[n] = (UINT64_C(1) << header->bit_depth) - 1;
    model->layout.in_tdata[n] = (int)shifts[n];
    model->layout.on_socket[n] = 8 * sample_bytes * n;
  }
  model->layout.bits = (int)(header->components * header->bit_depth);
  model->beat_bytes = (size_t)(header->components * sample_bytes);
  model->line_bytes = model->beat_bytes * (size_t)header->line_beats;
  model->frame_bytes = model->line_bytes * (size_t)header->frame_lines;
}

// Sends a request with the first `size` bytes that wait, and queues the answer.
static int exchange(Model *model, int request, size_t size) {
  Header header;
  size_t marks = length(&model->in_marks);
  memset(&header, 0, sizeof header);
  header.code = request;
  header.marks = (int64_t)(marks / sizeof(uint32_t));
  header.size = (int64_t)size;
  model->marked = model->easy_end = 0;
  if (transfer(model, &header, NULL, sizeof header) ||
      transfer(model, take(&model->in_marks, marks), NULL, marks) ||
      transfer(model, take(&model->in, size), NULL, size) ||
      transfer(model, NULL, &header, sizeof header) ||
      receive(model, &model->out_marks, (size_t)header.marks * sizeof(uint32_t)) ||
      receive(model, &model->out, (size_t)header.size)) {
    return model->status;
  }
  if (header.code != ISOPHOTE_OK) {
    const unsigned char *text = model->out.data + model->out.end - header.size;
    return keep(model, refuse((int)header.code, "%.*s", (int)header.size, text));
  }
  describe_pixels(model, &header);
  return ISOPHOTE_OK;
}

// Sends what waits: all bytes, or the whole lines of pixels.
static int flush(Model *model) {
  size_t size = length(&model->in);
  if (model->encoder) size -= size % model->line_bytes;
  return size || length(&model->in_marks) ? exchange(model, PUSH, size) : ISOPHOTE_OK;
}

// ---- Opening and closing

static void release(Model *model) {
  if (model->socket >= 0) close(model->socket);
  stop(model, 0);
  free(model->in.data);
  free(model->in_marks.data);
  free(model->out.data);
  free(model->out_marks.data);
  free(model);
}

static int open_model(isophote_model *opened, const char *options, int request) {
  *opened = NULL;
  Model *model = (Model *)calloc(1, sizeof(Model));
  if (!model) return refuse(ISOPHOTE_REFUSED, "out of memory");
  model->encoder = request == OPEN_ENCODER;
  model->socket = -1;
  size_t size = options ? strlen(options) : 0;
  unsigned char *text = extend(&model->in, size);
  int status = text ? start(model) : out_of_memory(model);
  if (status == ISOPHOTE_OK) {
    if (size) memcpy(text, options, size);
    status = exchange(model, request, size);
  }
  if (status == ISOPHOTE_OK) {
    *opened = model;
  } else {
    release(model);
  }
  return status;
}

int isophote_open_encoder(isophote_model *model, const char *options) {
  return open_model(model, options, OPEN_ENCODER);
}

int isophote_open_decoder(isophote_model *model, const char *options) {
  return open_model(model, options, OPEN_DECODER);
}

static int check_open(const Model *model) {
  if (!model) return refuse(ISOPHOTE_REFUSED, "the model is not open");
  return model->status ? repeat_error(model) : ISOPHOTE_OK;
}

int isophote_finish(isophote_model opened) {
  Model *model = (Model *)opened;
  int status = check_open(model);
  if (status || model->finished || (status = flush(model))) return status;
  if (length(&model->in)) {
    return keep(model, refuse(ISOPHOTE_REFUSED, "the pixels end inside a line, after %llu of them",
                              model->pushed));
  }
  model->finished = 1;
  return exchange(model, FINISH, 0);
}

int isophote_close(isophote_model opened) {
  Model *model = (Model *)opened;
  int status = isophote_finish(model);
  if (status == ISOPHOTE_OK && length(&model->out)) {
    size_t count = length(&model->out) / (model->encoder ? 1 : model->beat_bytes);
    status = refuse(ISOPHOTE_LEFT_OVER, "expected %s that were never pulled: %zu",
                    model->encoder ? "bytes" : "pixels", count);
  }
  if (model) release(model);
  return status;
}

int isophote_process(isophote_model model) { return model ? (int)((Model *)model)->process : 0; }

// ---- Pushing and pulling arrays

static int check_call(Model *model, int encoder, int pushing) {
  const char *fault = NULL;
  if (!model || model->status) return check_open(model);
  if (pushing && model->finished) fault = "nothing can be pushed after isophote_finish";
  if (model->encoder && !encoder) fault = "an encoder takes pixels and gives bytes";
  if (encoder && !model->encoder) fault = "a decoder takes bytes and gives pixels";
  return fault ? keep(model, refuse(ISOPHOTE_REFUSED, "%s", fault)) : ISOPHOTE_OK;
}

static inline uint64_t move_samples(const uint64_t *mask, uint64_t word, const int *from,
                                    const int *to) {
  return (word >> from[0] & mask[0]) << to[0] | (word >> from[1] & mask[1]) << to[1] |
         (word >> from[2] & mask[2]) << to[2];
}

static inline void pack(const Layout *layout, uint64_t tdata, unsigned char *into) {
  uint64_t word = move_samples(layout->mask, tdata, layout->in_tdata, layout->on_socket);
  memcpy(into, &word, sizeof word);
}

static inline uint64_t unpack(const Layout *layout, const unsigned char *from) {
  uint64_t word;
  memcpy(&word, from, sizeof word);
  return move_samples(layout->mask, word, layout->on_socket, layout->in_tdata);
}

// Sends what waits if it is `most` bytes, and notes how far the next pushes have an easy way.
static int end_push(Model *model, size_t most) {
  int status = length(&model->in) >= most ? flush(model) : ISOPHOTE_OK;
  size_t end = model->in.start + most < model->in.room ? model->in.start + most : model->in.room;
  model->easy_end = status || end < 2 * SPARE_BYTES ? 0 : end - 2 * SPARE_BYTES;
  return status;
}

int isophote_push_pixels(isophote_model encoder, const unsigned long long *tdata, size_t count) {
  Model *model = (Model *)encoder;
  int status = check_call(model, 1, 1);
  if (status) return status;
  const Layout layout = model->layout;
  const size_t beat_bytes = model->beat_bytes;
  unsigned char *into = extend(&model->in, count * beat_bytes);
  if (!into) return out_of_memory(model);
  for (size_t n = 0; n < count; n++) {
    if (tdata[n] >> layout.bits) {
      refuse(ISOPHOTE_REFUSED, "pixel %llu is %#llx, and its samples have %d bits",
             model->pushed + n, tdata[n], layout.bits);
      return keep(model, ISOPHOTE_REFUSED);
    }
    pack(&layout, tdata[n], into + n * beat_bytes);
  }
  model->pushed += count;
  return end_push(model, model->frame_bytes);
}

int isophote_push_bytes(isophote_model decoder, const unsigned char *bytes, size_t count,
                        int last) {
  Model *model = (Model *)decoder;
  int status = check_call(model, 0, 1);
  if (status) return status;
  unsigned char *into = extend(&model->in, count);
  if (!into) return out_of_memory(model);
  if (count) memcpy(into, bytes, count);
  if (last) {
    uint32_t mark = (uint32_t)(length(&model->in) - model->marked) << FLAG_BITS | ISOPHOTE_LAST;
    if (!(into = extend(&model->in_marks, sizeof mark))) return out_of_memory(model);
    memcpy(into, &mark, sizeof mark);
    model->marked = length(&model->in);
  }
  return end_push(model, MOST_WAITING_BYTES);
}

// Takes at most `room` bytes or pixels from the slice or line that is open, or else from the next.
static int pull(Model *model, int encoder, size_t room, size_t *count, int *flags,
                const unsigned char **from) {
  int status = check_call(model, encoder, 0), first = 0;
  *count = 0;
  if (flags) *flags = 0;
  if (status || !room) return status;
  if (!model->part_left) {
    uint32_t mark;
    if (!length(&model->out_marks) && (status = flush(model))) return status;
    if (!length(&model->out_marks)) return ISOPHOTE_EMPTY;
    memcpy(&mark, take(&model->out_marks, sizeof mark), sizeof mark);
    model->part_left = mark >> FLAG_BITS;
    model->part_flags = (int)(mark & ISOPHOTE_LAST);
    first = (int)(mark & ISOPHOTE_FIRST);
  }
  size_t size = encoder ? 1 : model->beat_bytes;
  *count = model->part_left / size < room ? model->part_left / size : room;
  model->part_left -= *count * size;
  if (flags) *flags = first | (model->part_left ? 0 : model->part_flags);
  *from = take(&model->out, *count * size);
  return ISOPHOTE_OK;
}

int isophote_pull_bytes(isophote_model encoder, unsigned char *bytes, size_t room, size_t *count,
                        int *flags) {
  const unsigned char *from = NULL;
  int status = pull((Model *)encoder, 1, room, count, flags, &from);
  if (from) memcpy(bytes, from, *count);
  return status;
}

int isophote_pull_pixels(isophote_model decoder, unsigned long long *tdata, size_t room,
                         size_t *count, int *flags) {
  const unsigned char *from = NULL;
  int status = pull((Model *)decoder, 0, room, count, flags, &from);
  if (!from) return status;
  const Layout layout = ((Model *)decoder)->layout;
  const size_t beat_bytes = ((Model *)decoder)->beat_bytes, total = *count;
  for (size_t n = 0; n < total; n++) tdata[n] = unpack(&layout, from + n * beat_bytes);
  return status;
}

// ---- One at a time. A bench calls these for every beat, so each has an easy way for most calls.

int isophote_push_pixel(isophote_model encoder, unsigned long long tdata) {
  Model *model = (Model *)encoder;
  if (!model || !model->encoder || model->in.end >= model->easy_end ||
      tdata >> model->layout.bits) {
    const unsigned long long one = tdata;
    return isophote_push_pixels(model, &one, 1);
  }
  unsigned char *into = model->in.data + model->in.end;
  model->in.end += model->beat_bytes;
  model->pushed++;
  pack(&model->layout, tdata, into);
  return ISOPHOTE_OK;
}

int isophote_push_byte(isophote_model decoder, unsigned char value, int last) {
  Model *model = (Model *)decoder;
  if (!model || model->encoder || model->in.end >= model->easy_end || last) {
    const unsigned char one = value;
    return isophote_push_bytes(model, &one, 1, last);
  }
  model->in.data[model->in.end++] = value;
  return ISOPHOTE_OK;
}

int isophote_pull_byte(isophote_model encoder, unsigned char *value, int *flags) {
  Model *model = (Model *)encoder;
  if (!model || !model->encoder || model->part_left <= 1) {
    size_t count;
    *value = 0;
    return isophote_pull_bytes(model, value, 1, &count, flags);
  }
  model->part_left--;
  *value = model->out.data[model->out.start++];
  if (flags) *flags = 0;
  return ISOPHOTE_OK;
}

int isophote_pull_pixel(isophote_model decoder, unsigned long long *tdata, int *flags) {
  Model *model = (Model *)decoder;
  if (!model || model->encoder || model->part_left <= model->beat_bytes) {
    size_t count;
    *tdata = 0;
    return isophote_pull_pixels(model, tdata, 1, &count, flags);
  }
  const unsigned char *from = model->out.data + model->out.start;
  model->out.start += model->beat_bytes;
  model->part_left -= model->beat_bytes;
  *tdata = unpack(&model->layout, from);
  if (flags) *flags = 0;
  return ISOPHOTE_OK;
}
