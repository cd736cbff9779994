/* A window's messages, and the target's side of locks and atomic updates. */
#include "window.h"
#include <string.h>

/* An origin waits rather than have more orders unanswered, which bounds the memory at both ends. */
enum { MOST_UNANSWERED = 16 };

struct detached_message {
  struct mmpi_request request;
  char bytes[];
};

static void message_finished(struct mmpi_request *request) {
  --*(int *)request->owner;
  mmpi_release_type(request->data.type);
  mmpi_free(request);
}

static void describe(struct mmpi_request *request, enum mmpi_request_kind kind, struct mmpi_data data, int rank,
                     int tag, MPI_Win win) {
  mmpi_describe(request, kind, &data, rank, MMPI_WINDOW_TAGS - tag, win->comm);
  request->context |= MMPI_RUNTIME_CONTEXT;
}

static void count_until_finished(struct mmpi_request *request, int *pending) {
  ++*pending;
  mmpi_retain_type(request->data.type);
  request->owner = pending;
  request->finished = message_finished;
}

void mmpi_window_send(MPI_Win win, int rank, enum mmpi_window_tag tag, const void *data, size_t bytes) {
  struct detached_message *message = mmpi_allocate(sizeof *message + bytes);
  memcpy(message->bytes, data, bytes);
  describe(&message->request, MMPI_PATIENT_SEND, mmpi_bytes(message->bytes, bytes), rank, tag, win);
  count_until_finished(&message->request, &win->sends_pending);
  mmpi_start_send(&message->request);
}

void mmpi_window_receive(MPI_Win win, int rank, enum mmpi_window_tag tag, struct mmpi_data data, int *pending) {
  struct mmpi_request *request = mmpi_allocate(sizeof *request);
  describe(request, MMPI_RECEIVE, data, rank, tag, win);
  count_until_finished(request, pending);
  mmpi_start_receive(request);
}

void mmpi_window_await(MPI_Win win, int rank, const int *pending, int most) {
  if (*pending <= most) return;
  mmpi.record.peer = rank == MPI_PROC_NULL ? MM_RECORD_NONE : mmpi_world_rank(win->comm->group, rank);
  mmpi.record.tag = MM_RECORD_NONE;
  mmpi.record.bytes = mmpi.record.sending = 0;
  while (*pending > most) mmpi_await_progress();
}

void mmpi_send_order(MPI_Win win, int rank, const struct mmpi_order *order, size_t operand_bytes,
                     struct mmpi_data answer) {
  mmpi_window_await(win, rank, &win->answers_due, MOST_UNANSWERED - 1);
  mmpi_window_receive(win, rank, MMPI_ANSWER_TAG, answer, &win->answers_due);
  mmpi_window_send(win, rank, MMPI_ORDER_TAG, order, MMPI_ORDER_HEAD_BYTES + operand_bytes);
}

struct mmpi_lock_waiter {
  int rank;
  bool is_exclusive;
  uint8_t priority;
  struct mmpi_lock_waiter *next;
};

/* In the order of asking, so that nobody starves. */
static void grant_locks(MPI_Win win) {
  for (struct mmpi_lock_waiter *waiter; (waiter = win->lock_waiters);) {
    if (waiter->is_exclusive ? win->lock_holders != 0 : win->lock_holders < 0) return;
    win->lock_holders = waiter->is_exclusive ? -1 : win->lock_holders + 1;
    win->lock_waiters = waiter->next;
    unsigned own_tag = mmpi_take_on_priority(waiter->priority);
    mmpi_window_send(win, waiter->rank, MMPI_ANSWER_TAG, NULL, 0);
    MM_NIC_TAG = own_tag;
    mmpi_free(waiter);
  }
}

static void queue_for_lock(MPI_Win win, int origin, bool is_exclusive) {
  struct mmpi_lock_waiter **end = &win->lock_waiters;
  while (*end) end = &(*end)->next;
  *end = mmpi_duplicate(&(struct mmpi_lock_waiter){origin, is_exclusive, mmpi_own_priority(), NULL}, sizeof **end);
}

/* The operands are packed, and the target's elements need not be aligned, so both are worked on in aligned copies. */
static void combine(const struct mmpi_order *order, const struct mmpi_data *target) {
  size_t bytes = order->count * order->type->extent;
  if (!order->type->convert && (uintptr_t)target->base % order->type->alignment == 0) {
    mmpi_apply(order->op, order->operands, target);
    return;
  }
  char *copies = mmpi_allocate(2 * bytes);
  struct mmpi_data in = mmpi_items(copies, order->count, order->type),
                   inout = mmpi_slice(&in, order->count, order->count);
  mmpi_unpack(&in, order->operands, mmpi_size_of(&in));
  mmpi_copy(&inout, target);
  mmpi_apply(order->op, in.base, &inout);
  mmpi_copy(target, &inout);
  mmpi_free(copies);
}

static void update(MPI_Win win, int origin, const struct mmpi_order *order) {
  struct mmpi_data target = mmpi_items(order->address, order->count, order->type);
  size_t bytes = mmpi_size_of(&target);
  char old[MMPI_OPERAND_BYTES];
  if (order->fetches) mmpi_pack(&target, old);
  if (order->kind == MMPI_COMPARE_AND_SWAP) {
    if (memcmp(old, order->operands + bytes, bytes) == 0) mmpi_unpack(&target, order->operands, bytes);
  } else if (order->op == MPI_REPLACE) {
    mmpi_unpack(&target, order->operands, bytes);
  } else if (order->op != MPI_NO_OP) {
    combine(order, &target);
  }
  mmpi_window_send(win, origin, MMPI_ANSWER_TAG, old, order->fetches ? bytes : 0);
}

static void await_order(MPI_Win win);

static void serve_order(struct mmpi_request *receive) {
  MPI_Win win = receive->owner;
  int origin = mmpi_group_rank(win->comm->group, receive->sender);
  enum mmpi_order_kind kind = win->order.kind;
  unsigned own_tag = mmpi_take_on_priority(receive->sent_priority);
  if (kind == MMPI_LOCK_SHARED || kind == MMPI_LOCK_EXCLUSIVE) {
    queue_for_lock(win, origin, kind == MMPI_LOCK_EXCLUSIVE);
  } else if (kind == MMPI_UNLOCK) {
    win->lock_holders = mmpi_max(win->lock_holders - 1, 0);
    mmpi_window_send(win, origin, MMPI_ANSWER_TAG, NULL, 0);
  } else {
    update(win, origin, &win->order);
  }
  MM_NIC_TAG = own_tag;
  grant_locks(win);
  await_order(win);
}

static void await_order(MPI_Win win) {
  struct mmpi_request *receive = &win->order_receive;
  describe(receive, MMPI_RECEIVE, mmpi_bytes(&win->order, sizeof win->order), MPI_ANY_SOURCE, MMPI_ORDER_TAG, win);
  receive->owner = win;
  receive->finished = serve_order;
  mmpi_start_receive(receive);
}

void mmpi_open_window_service(MPI_Win win) {
  mmpi.background++;
  await_order(win);
}

void mmpi_close_window_service(MPI_Win win) {
  mmpi_window_await(win, MPI_PROC_NULL, &win->sends_pending, 0);
  mmpi_withdraw_receive(&win->order_receive);
  mmpi.background--;
}
