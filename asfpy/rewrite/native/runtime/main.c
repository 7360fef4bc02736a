/* The process: it answers requests on standard input, until that closes or its parent is gone.

   All messages are words, and a list of words starts with its length. `native/process.py` is the
   other end. When a limit is reached the process says so and exits, which stops every worker. */

#include "gmp.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

enum { EVALUATE, PRINT };

Run run;
Words constants, ranks;
static pthread_mutex_t replying = PTHREAD_MUTEX_INITIALIZER;

void send_bytes(const void *bytes, size_t size) {
  for (ssize_t sent; size; size -= sent, bytes = (const char *)bytes + sent)
    if ((sent = write(STDOUT_FILENO, bytes, size)) <= 0) _exit(0);
}

static void receive(void *bytes, size_t size) {
  for (ssize_t got; size; size -= got, bytes = (char *)bytes + got)
    if ((got = read(STDIN_FILENO, bytes, size)) <= 0) _exit(0);
}

static void send_words(const Value *words, Value size) {
  send_bytes(&size, sizeof size);
  send_bytes(words, size * sizeof *words);
}

static Words receive_words(void) {
  Words words = {0};
  Value size;
  receive(&size, sizeof size);
  grow(&words, size + 1);
  receive(words.at, (words.size = size) * sizeof size);
  return words;
}

/* With `replying` held. */
static __attribute__((noreturn)) void report(Outcome why) {
  Value reply[2 + SAMPLES] = {why, run.steps};
  for (int i = 0; i < SAMPLES; i++) reply[2 + i] = run.firing[i];
  send_words(reply, 2 + SAMPLES);
  _exit(0);
}

void stop(Outcome why) {
  pthread_mutex_lock(&replying);
  report(why);
}

/* Append each symbol that an image holds, with a count of 1 if successors stand on it. */
static void list_symbols(Words image, Words *reply) {
  char *seen = calloc(atoms, 2);
  if (!seen) stop(OUT_OF_MEMORY);
  for (size_t i = 0, next = 0; i < image.size; i++) {
    Value word = image.at[i];
    if (i == next && i + 1 < image.size) {
      next += size_of(word);
      if (!holds_values(word)) i = next - 1;
      continue;
    }
    Index symbol = (Index)word < atoms ? word : image.at[(Index)word - atoms];
    bool counted = word >= ONE;
    if (symbol >= atoms || !seen[2 * symbol + counted]) push(reply, symbol + counted * ONE);
    if (symbol < atoms) seen[2 * symbol + counted] = true;
  }
  free(seen);
}

static void evaluate(Value term, int64_t max_steps, int64_t max_conditions, int64_t timeout) {
  run.max_steps = max_steps;
  run.max_conditions = max_conditions;
  run.steps = run.conditions = run.polls = 0;
  for (int i = 0; i < SAMPLES; i++) atomic_store_explicit(&run.firing[i], 0, memory_order_relaxed);
  run.deadline = timeout ? nanoseconds(CLOCK_MONOTONIC) + timeout : 0;
  int64_t start = nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
  Value result = force(term);
  settle_steps();
  if (run.steps > max_steps) stop(TOO_MANY_STEPS);
  Words reply = {0};
  push(&reply, DONE);
  push(&reply, run.steps);
  push(&reply, nanoseconds(CLOCK_PROCESS_CPUTIME_ID) - start);
  pthread_mutex_lock(&replying);
  run.deadline = 0;
  pthread_mutex_unlock(&replying);
  Words image = pack(result);
  clear_heap();
  list_symbols(image, &reply);
  send_words(reply.at, reply.size);
  send_words(image.at, image.size);
  free(reply.at);
  free(image.at);
}

static void serve(void) {
  for (;;) {
    Words request = receive_words();
    begin_task();
    Value term = unpack(receive_words());
    if (request.at[0] == EVALUATE) {
      ranks = (Words){request.at + 4, request.size - 4};
      evaluate(term, request.at[1], request.at[2], request.at[3]);
    } else {
      Words names = receive_words();
      send_text(term, request.at + 1, (char *)names.at);
      free(names.at);
    }
    free(request.at);
  }
}

/* This thread only watches, so the clock runs and an orphan ends whatever the workers are doing. */
int main(int count, char **arguments) {
  gmp_paths = arguments + 1;
  signal(SIGINT, SIG_IGN); /* The parent decides what Ctrl-C means. */
#ifdef F_SETPIPE_SZ
  /* A large result passes sooner through wide pipes. If they are refused, it still passes. */
  fcntl(STDIN_FILENO, F_SETPIPE_SZ, 1 << 20);
  fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1 << 20);
#endif
  Words settings = receive_words();
  pid_t parent = settings.at[0];
  run.max_bytes = settings.at[1];
  run.longest_text = settings.at[2];
  run.jobs = settings.at[3];
  constants = receive_words();
  start_worker(serve);
  while (getppid() == parent) {
    nanosleep(&(struct timespec){.tv_nsec = run.deadline ? 5000000 : 50000000}, NULL);
    pthread_mutex_lock(&replying);
    if (run.deadline && nanoseconds(CLOCK_MONOTONIC) > run.deadline) report(OUT_OF_TIME);
    pthread_mutex_unlock(&replying);
  }
  _exit(0);
}
