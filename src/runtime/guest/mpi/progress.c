/* Waiting, and the work that completed requests set off. */
#include "../dma/events.h"
#include "request.h"

static struct mmpi_request *first_finished, *last_finished;

void mmpi_queue_finished(struct mmpi_request *request) {
  request->next = NULL;
  *(first_finished ? &last_finished->next : &first_finished) = request;
  last_finished = request;
}

static void run_finished(void) {
  /* A program's reduction operator, which runs from here, may itself call MPI. */
  static bool running;
  if (running) return;
  running = true;
  while (first_finished) {
    struct mmpi_request *request = first_finished;
    first_finished = request->next;
    request->finished(request);
  }
  running = false;
}

void mmpi_progress(void) {
  mm_drain_events();
  if (first_finished) run_finished();
}

static inline void await_progress(void) {
  if (!first_finished) mm_await_event();
  if (first_finished) run_finished();
}

void mmpi_await_progress(void) { await_progress(); }

void mmpi_record_wait(const struct mmpi_request *request) {
  struct mm_record *record = &mmpi.record;
  record->peer = request->peer >= 0 ? request->peer : request->peer == MPI_ANY_SOURCE ? MM_RECORD_ANY : MM_RECORD_NONE;
  record->tag = request->tag == MPI_ANY_TAG ? MM_RECORD_ANY : request->tag;
  if (request->context & MMPI_RUNTIME_CONTEXT) record->tag = MM_RECORD_NONE;
  record->bytes = request->bytes;
  record->sending = request->kind >= MMPI_SYNCHRONOUS_SEND;
}

void mmpi_await(struct mmpi_request *request) {
  mmpi_record_wait(request);
  do await_progress();
  while (!request->done);
}

void mmpi_exchange(MPI_Comm comm, int tag, const struct mmpi_data *out, int to, const struct mmpi_data *in, int from) {
  struct mmpi_request send, receive;
  mmpi_describe(&receive, MMPI_RECEIVE, in, from, tag, comm);
  mmpi_describe(&send, MMPI_STANDARD_SEND, out, to, tag, comm);
  send.context = receive.context = comm->context | MMPI_RUNTIME_CONTEXT;
  mmpi_start_receive(&receive);
  mmpi_start_send(&send);
  mmpi_wait(&receive);
  mmpi_wait(&send);
}
