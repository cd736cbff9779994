/* Windows. Puts and gets are DMA transfers, which the target's core never sees. Locks and atomic updates are orders:
 * messages on the window's own communicator, which the target serves in any MPI call. */
#ifndef MMPI_WINDOW_H
#define MMPI_WINDOW_H

#include "request.h"

struct mmpi_region {
  char *base;
  MPI_Aint bytes;
  int unit;
};

/* This rank's standing with a target. */
enum mmpi_lock_state {
  MMPI_UNLOCKED,
  MMPI_LOCK_WANTED, /* by MPI_Win_lock_all, which takes each lock at the first access */
  MMPI_LOCK_HELD,
  MMPI_LOCK_WAIVED, /* by MPI_MODE_NOCHECK */
};

enum mmpi_window_tag { MMPI_ORDER_TAG, MMPI_ANSWER_TAG, MMPI_POST_TAG, MMPI_COMPLETE_TAG };

enum mmpi_order_kind { MMPI_LOCK_SHARED, MMPI_LOCK_EXCLUSIVE, MMPI_UNLOCK, MMPI_UPDATE, MMPI_COMPARE_AND_SWAP };

enum { MMPI_OPERAND_BYTES = 768 };

/* Every order gets one answer: the old contents if `fetches`, else no bytes. Predefined handles are the same on all
 * ranks. An order to compare and swap has two operands, the new value and then the expected one. */
struct mmpi_order {
  uint8_t kind;
  bool fetches;
  uint16_t count;
  char *address;
  MPI_Datatype type;
  MPI_Op op;
  _Alignas(double) char operands[MMPI_OPERAND_BYTES];
};

enum { MMPI_ORDER_HEAD_BYTES = offsetof(struct mmpi_order, operands) };

struct mmpi_win {
  enum mmpi_magic magic;
  MPI_Comm comm; /* also holds the window's name, attributes and error handler */
  int flavor;
  struct mmpi_region *regions; /* by rank */

  /* As an origin. */
  struct mm_transfers transfers;
  int answers_due;
  uint8_t *lock_states; /* by rank */
  int locks;            /* how many are not MMPI_UNLOCKED */
  bool is_fenced;
  MPI_Group access_group;

  /* As a target. */
  struct mmpi_request order_receive;
  struct mmpi_order order;
  int lock_holders; /* -1 for an exclusive one */
  struct mmpi_lock_waiter *lock_waiters;
  bool is_exposed;
  int completions_due;

  int sends_pending;
};

static inline bool mmpi_is_win(MPI_Win win) { return win && win->magic == MMPI_WIN; }
static inline MPI_Comm mmpi_comm_of(MPI_Win win) { return mmpi_is_win(win) ? win->comm : MPI_COMM_WORLD; }

static inline int mmpi_check_win(MPI_Win win) {
  MMPI_REQUIRE(mmpi_is_win(win), MPI_ERR_WIN, "the window is null or freed");
  return MPI_SUCCESS;
}

int mmpi_check_target(MPI_Win win, int rank);

/* Messages that nobody waits for by name. The first copies its bytes. The second counts in `*pending` until it is done.
 */
void mmpi_window_send(MPI_Win win, int rank, enum mmpi_window_tag tag, const void *data, size_t bytes);
void mmpi_window_receive(MPI_Win win, int rank, enum mmpi_window_tag tag, struct mmpi_data data, int *pending);

/* Sleeps until `*pending` is no more than `most`. `rank` is for reports, and may be MPI_PROC_NULL. */
void mmpi_window_await(MPI_Win win, int rank, const int *pending, int most);

/* Starts and stops serving other ranks' orders. */
void mmpi_open_window_service(MPI_Win win);
void mmpi_close_window_service(MPI_Win win);

/* Sends an order, whose answer goes to `answer`. */
void mmpi_send_order(MPI_Win win, int rank, const struct mmpi_order *order, size_t operand_bytes,
                     struct mmpi_data answer);

/* Checks that an epoch allows access to the rank, and takes its lock if that is still to do. */
int mmpi_begin_access(MPI_Win win, int rank);

/* Sleeps until all of this rank's accesses are complete at their targets. */
void mmpi_flush_window(MPI_Win win, int rank);

/* Collective: the same, for every rank. */
void mmpi_synchronize_window(MPI_Win win);

#endif
