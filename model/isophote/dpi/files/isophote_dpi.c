// The library of isophote_dpi.h, for POSIX systems. It compiles as C99 or as C++.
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

extern char **environ;

@PROTOCOL@

#define TEXT_OF(number) #number
#define TEXT(number) TEXT_OF(number)
#define MESSAGE_BYTES 1024
#define DEFAULT_TIMEOUT_SECONDS 600  // a first call compiles the model's kernels
#define MOST_WAITING_BYTES (1 << 24)
#define SOCKET_BYTES (1 << 22)
#define EXIT_POLLS 200  // of a hundredth of a second, for a process that is ending by itself
#define HOT static inline __attribute__((always_inline))  // a bench may call for each pixel
#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0
#endif

typedef struct {
  unsigned char *data;
  size_t start, end, room;
} Queue;

typedef struct {
  int encoder, finished;
  int socket;
  pid_t process;  // 0 once it is known to have ended
  int status;     // the first error
  char message[MESSAGE_BYTES];
  Header pixels;      // the latest reply, for its description of them
  size_t beat_bytes, frame_bytes;  // on the socket
  unsigned long long pushed;
  Queue in, in_marks, out, out_marks;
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
  return model->status = status;
}

static int repeat_error(const Model *model) { return refuse(model->status, "%s", model->message); }

const char *isophote_message(void) { return latest_message; }

// ---- Queues

static size_t length(const Queue *queue) { return queue->end - queue->start; }

// Makes room for so many bytes more. Returns whether it could.
static int make_room(Queue *queue, size_t size) {
  size_t held = length(queue), room = 2 * held + size + 1;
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
HOT unsigned char *extend(Queue *queue, size_t size) {
  if (size >= queue->room - queue->end && !make_room(queue, size)) return NULL;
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

// Sends a request with the first `size` bytes that wait, and queues the answer.
static int exchange(Model *model, int request, size_t size) {
  Header header;
  size_t marks = length(&model->in_marks);
  memset(&header, 0, sizeof header);
  header.code = request;
  header.marks = (int64_t)(marks / sizeof(uint32_t));
  header.size = (int64_t)size;
  model->marked = 0;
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
  model->pixels = header;
  model->beat_bytes = (size_t)header.components * (header.bit_depth > 8 ? 2 : 1);
  model->frame_bytes = model->beat_bytes * (size_t)(header.line_beats * header.frame_lines);
  return ISOPHOTE_OK;
}

// Sends what waits: all bytes, or the whole lines of pixels.
static int flush(Model *model) {
  size_t size = length(&model->in);
  if (model->encoder) size -= size % (model->beat_bytes * (size_t)model->pixels.line_beats);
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

// ---- Pushing

HOT int check_call(Model *model, int encoder, int pushing) {
  if (!model || model->status) return check_open(model);
  if (model->encoder != encoder) {
    return keep(model, refuse(ISOPHOTE_REFUSED, "%s", model->encoder
                                  ? "an encoder takes pixels and gives bytes"
                                  : "a decoder takes bytes and gives pixels"));
  }
  if (pushing && model->finished) {
    return keep(model, refuse(ISOPHOTE_REFUSED, "nothing can be pushed after isophote_finish"));
  }
  return ISOPHOTE_OK;
}

HOT void put_sample(unsigned char *into, int index, int deep, unsigned long long value) {
  uint16_t sample = (uint16_t)value;
  if (deep) {
    memcpy(into + sizeof sample * (size_t)index, &sample, sizeof sample);
  } else {
    into[index] = (unsigned char)value;
  }
}

HOT unsigned long long get_sample(const unsigned char *from, int index, int deep) {
  uint16_t sample = from[index];
  if (deep) memcpy(&sample, from + sizeof sample * (size_t)index, sizeof sample);
  return sample;
}

HOT int push_pixels(Model *model, const unsigned long long *tdata, size_t count) {
  int status = check_call(model, 1, 1);
  if (status) return status;
  const Header pixels = model->pixels;
  const size_t beat_bytes = model->beat_bytes;
  const int deep = pixels.bit_depth > 8, bits = (int)(pixels.components * pixels.bit_depth);
  const unsigned long long peak = (1ULL << pixels.bit_depth) - 1;
  unsigned char *into = extend(&model->in, count * beat_bytes);
  if (!into) return out_of_memory(model);
  for (size_t n = 0; n < count; n++, into += beat_bytes) {
    const unsigned long long beat = tdata[n];
    if (beat >> bits) {
      return keep(model, refuse(ISOPHOTE_REFUSED, "pixel %llu is %#llx, and its samples have %d bits",
                                model->pushed + n, beat, bits));
    }
    put_sample(into, 0, deep, beat >> pixels.shift0 & peak);
    if (pixels.components > 1) put_sample(into, 1, deep, beat >> pixels.shift1 & peak);
    if (pixels.components > 2) put_sample(into, 2, deep, beat >> pixels.shift2 & peak);
  }
  model->pushed += count;
  return length(&model->in) >= model->frame_bytes ? flush(model) : ISOPHOTE_OK;
}

HOT int push_bytes(Model *model, const unsigned char *bytes, size_t count, int last) {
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
  return length(&model->in) >= MOST_WAITING_BYTES ? flush(model) : ISOPHOTE_OK;
}

int isophote_push_pixels(isophote_model encoder, const unsigned long long *tdata, size_t count) {
  return push_pixels((Model *)encoder, tdata, count);
}

int isophote_push_pixel(isophote_model encoder, unsigned long long tdata) {
  return push_pixels((Model *)encoder, &tdata, 1);
}

int isophote_push_bytes(isophote_model decoder, const unsigned char *bytes, size_t count, int last) {
  return push_bytes((Model *)decoder, bytes, count, last);
}

int isophote_push_byte(isophote_model decoder, unsigned char value, int last) {
  return push_bytes((Model *)decoder, &value, 1, last);
}

// ---- Pulling

// Opens the next slice or line, unless one is open.
HOT int begin_pull(Model *model, int encoder, size_t *count, int *flags) {
  *count = 0;
  if (flags) *flags = 0;
  int status = check_call(model, encoder, 0);
  if (status || model->part_left) return status;
  if (!length(&model->out_marks) && (status = flush(model))) return status;
  if (!length(&model->out_marks)) return ISOPHOTE_EMPTY;
  uint32_t mark;
  memcpy(&mark, take(&model->out_marks, sizeof mark), sizeof mark);
  model->part_left = mark >> FLAG_BITS;
  model->part_flags = (int)(mark & (ISOPHOTE_FIRST | ISOPHOTE_LAST));
  return ISOPHOTE_OK;
}

// Takes at most `room` things of `size` bytes from the open slice or line.
HOT const unsigned char *pull(Model *model, size_t size, size_t room, size_t *count, int *flags) {
  *count = room == 1 ? 1 : model->part_left / size < room ? model->part_left / size : room;
  model->part_left -= *count * size;
  if (flags && *count) *flags = model->part_flags & ~(model->part_left ? ISOPHOTE_LAST : 0);
  if (*count) model->part_flags &= ~ISOPHOTE_FIRST;
  return take(&model->out, *count * size);
}

HOT int pull_bytes(Model *model, unsigned char *bytes, size_t room, size_t *count, int *flags) {
  int status = begin_pull(model, 1, count, flags);
  if (status) return status;
  const unsigned char *from = pull(model, 1, room, count, flags);
  if (from) memcpy(bytes, from, room == 1 ? 1 : *count);
  return ISOPHOTE_OK;
}

HOT int pull_pixels(Model *model, unsigned long long *tdata, size_t room, size_t *count,
                    int *flags) {
  int status = begin_pull(model, 0, count, flags);
  if (status) return status;
  const Header pixels = model->pixels;
  const size_t beat_bytes = model->beat_bytes;
  const int deep = pixels.bit_depth > 8;
  const unsigned char *from = pull(model, beat_bytes, room, count, flags);
  for (size_t n = 0, total = *count; n < total; n++, from += beat_bytes) {
    unsigned long long beat = get_sample(from, 0, deep) << pixels.shift0;
    if (pixels.components > 1) beat |= get_sample(from, 1, deep) << pixels.shift1;
    if (pixels.components > 2) beat |= get_sample(from, 2, deep) << pixels.shift2;
    tdata[n] = beat;
  }
  return ISOPHOTE_OK;
}

int isophote_pull_bytes(isophote_model encoder, unsigned char *bytes, size_t room, size_t *count,
                        int *flags) {
  return pull_bytes((Model *)encoder, bytes, room, count, flags);
}

int isophote_pull_pixels(isophote_model decoder, unsigned long long *tdata, size_t room,
                         size_t *count, int *flags) {
  return pull_pixels((Model *)decoder, tdata, room, count, flags);
}

int isophote_pull_byte(isophote_model encoder, unsigned char *value, int *flags) {
  size_t count;
  *value = 0;
  return pull_bytes((Model *)encoder, value, 1, &count, flags);
}

int isophote_pull_pixel(isophote_model decoder, unsigned long long *tdata, int *flags) {
  size_t count;
  *tdata = 0;
  return pull_pixels((Model *)decoder, tdata, 1, &count, flags);
}
