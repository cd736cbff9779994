#include "../process.h"
#include <stdlib.h>

struct handler {
  void (*function)(void);
  struct handler *earlier;
};

static struct handler *exit_handlers, *quick_exit_handlers;

static int push(struct handler **latest, void (*function)(void)) {
  struct handler *handler = malloc(sizeof *handler);
  if (!handler) return -1;
  *handler = (struct handler){function, *latest};
  *latest = handler;
  return 0;
}

/* A handler may register another, which then runs next. */
static void run_all(struct handler **latest) {
  while (*latest) {
    struct handler *handler = *latest;
    *latest = handler->earlier;
    handler->function();
  }
}

static void run_exit_handlers(void) { run_all(&exit_handlers); }

int atexit(void (*function)(void)) {
  __run_exit_handlers = run_exit_handlers;
  return push(&exit_handlers, function);
}

int at_quick_exit(void (*function)(void)) { return push(&quick_exit_handlers, function); }

void quick_exit(int status) {
  run_all(&quick_exit_handlers);
  _Exit(status);
}
