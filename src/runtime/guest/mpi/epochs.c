/* The three ways to synchronise one-sided access: fences; post, start, complete and wait; and locks. */
#include "collective.h"
#include "window.h"

void mmpi_flush_window(MPI_Win win, int rank) {
  mmpi_window_await(win, rank, (const int *)&win->transfers.pending, 0);
  mmpi_window_await(win, rank, &win->answers_due, 0);
}

void mmpi_synchronize_window(MPI_Win win) {
  mmpi_flush_window(win, MPI_PROC_NULL);
  if (mmpi.checking) mmpi_check_collective(win->comm, MMPI_NOT_COMPARED, NULL, MMPI_NOT_COMPARED);
  mmpi_barrier(win->comm);
}

int MPI_Win_fence(int assert, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  MMPI_REQUIRE(win->locks == 0 && !win->access_group, MPI_ERR_RMA_SYNC, "another kind of epoch is open");
  mmpi_synchronize_window(win);
  win->is_fenced = !(assert &MPI_MODE_NOSUCCEED);
  return MPI_SUCCESS;
}

/* The rank in the window of a member of a group. */
static int window_rank(MPI_Win win, MPI_Group group, int member) {
  return mmpi_group_rank(win->comm->group, mmpi_world_rank(group, member));
}

static int check_window_group(MPI_Win win, MPI_Group group) {
  MMPI_TRY(mmpi_check_win(win));
  MMPI_TRY(mmpi_check_group(group));
  for (int i = 0; i < group->size; i++) {
    MMPI_REQUIRE(window_rank(win, group, i) != MPI_UNDEFINED, MPI_ERR_GROUP,
                 "member %d of the group is not in the window", i);
  }
  return MPI_SUCCESS;
}

int MPI_Win_post(MPI_Group group, int assert, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(check_window_group(win, group));
  MMPI_REQUIRE(!win->is_exposed, MPI_ERR_RMA_SYNC, "the last MPI_Win_post has had no MPI_Win_wait");
  win->is_exposed = true;
  for (int i = 0; i < group->size; i++) {
    int origin = window_rank(win, group, i);
    mmpi_window_receive(win, origin, MMPI_COMPLETE_TAG, mmpi_bytes(NULL, 0), &win->completions_due);
    if (!(assert &MPI_MODE_NOCHECK)) mmpi_window_send(win, origin, MMPI_POST_TAG, NULL, 0);
  }
  return MPI_SUCCESS;
}

int MPI_Win_start(MPI_Group group, int assert, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(check_window_group(win, group));
  MMPI_REQUIRE(win->locks == 0 && !win->access_group, MPI_ERR_RMA_SYNC, "an access epoch is open already");
  win->access_group = mmpi_retain_group(group);
  win->is_fenced = false;
  for (int i = 0; i < group->size && !(assert &MPI_MODE_NOCHECK); i++) {
    int target = window_rank(win, group, i), posts_due = 0;
    mmpi_window_receive(win, target, MMPI_POST_TAG, mmpi_bytes(NULL, 0), &posts_due);
    mmpi_window_await(win, target, &posts_due, 0);
  }
  return MPI_SUCCESS;
}

int MPI_Win_complete(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  MPI_Group group = win->access_group;
  MMPI_REQUIRE(group, MPI_ERR_RMA_SYNC, "there has been no MPI_Win_start");
  mmpi_flush_window(win, MPI_PROC_NULL);
  for (int i = 0; i < group->size; i++) mmpi_window_send(win, window_rank(win, group, i), MMPI_COMPLETE_TAG, NULL, 0);
  mmpi_release_group(group);
  win->access_group = MPI_GROUP_NULL;
  return MPI_SUCCESS;
}

static int check_exposed(MPI_Win win) {
  MMPI_TRY(mmpi_check_win(win));
  MMPI_REQUIRE(win->is_exposed, MPI_ERR_RMA_SYNC, "there has been no MPI_Win_post");
  return MPI_SUCCESS;
}

int MPI_Win_wait(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(check_exposed(win));
  mmpi_window_await(win, MPI_PROC_NULL, &win->completions_due, 0);
  win->is_exposed = false;
  return MPI_SUCCESS;
}

int MPI_Win_test(MPI_Win win, int *flag) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(check_exposed(win));
  *flag = win->completions_due == 0;
  win->is_exposed = !*flag;
  return MPI_SUCCESS;
}

static void send_lock_order(MPI_Win win, int rank, enum mmpi_order_kind kind) {
  struct mmpi_order order;
  order.kind = kind;
  mmpi_send_order(win, rank, &order, 0, mmpi_bytes(NULL, 0));
}

static void acquire_lock(MPI_Win win, int rank, enum mmpi_order_kind kind) {
  send_lock_order(win, rank, kind);
  mmpi_window_await(win, rank, &win->answers_due, 0);
  win->lock_states[rank] = MMPI_LOCK_HELD;
}

static void release_lock(MPI_Win win, int rank) {
  if (win->lock_states[rank] == MMPI_LOCK_HELD) send_lock_order(win, rank, MMPI_UNLOCK);
  win->lock_states[rank] = MMPI_UNLOCKED;
  win->locks--;
}

int mmpi_begin_access(MPI_Win win, int rank) {
  if (win->lock_states[rank] == MMPI_LOCK_WANTED) acquire_lock(win, rank, MMPI_LOCK_SHARED);
  MMPI_REQUIRE(win->is_fenced || win->access_group || win->lock_states[rank] != MMPI_UNLOCKED, MPI_ERR_RMA_SYNC,
               "no epoch is open for rank %d; call MPI_Win_fence, MPI_Win_start or MPI_Win_lock first", rank);
  return MPI_SUCCESS;
}

int MPI_Win_lock(int lock_type, int rank, int assert, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_target(win, rank));
  MMPI_REQUIRE(lock_type == MPI_LOCK_SHARED || lock_type == MPI_LOCK_EXCLUSIVE, MPI_ERR_LOCKTYPE, "the lock type is %d",
               lock_type);
  if (rank == MPI_PROC_NULL) return MPI_SUCCESS;
  MMPI_REQUIRE(win->lock_states[rank] == MMPI_UNLOCKED, MPI_ERR_RMA_SYNC, "this rank has locked rank %d already", rank);
  win->locks++;
  win->is_fenced = false;
  if (assert & MPI_MODE_NOCHECK) win->lock_states[rank] = MMPI_LOCK_WAIVED;
  else acquire_lock(win, rank, lock_type == MPI_LOCK_SHARED ? MMPI_LOCK_SHARED : MMPI_LOCK_EXCLUSIVE);
  return MPI_SUCCESS;
}

static int flush(MPI_Win win, int rank) {
  MMPI_TRY(mmpi_check_target(win, rank));
  MMPI_REQUIRE(rank == MPI_PROC_NULL || win->lock_states[rank] != MMPI_UNLOCKED, MPI_ERR_RMA_SYNC,
               "this rank has not locked rank %d", rank);
  mmpi_flush_window(win, rank);
  return MPI_SUCCESS;
}

int MPI_Win_unlock(int rank, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(flush(win, rank));
  if (rank != MPI_PROC_NULL) release_lock(win, rank);
  return MPI_SUCCESS;
}

int MPI_Win_lock_all(int assert, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  MMPI_REQUIRE(win->locks == 0, MPI_ERR_RMA_SYNC, "this rank holds a lock already");
  win->locks = win->comm->group->size;
  win->is_fenced = false;
  for (int rank = 0; rank < win->locks; rank++) {
    win->lock_states[rank] = assert &MPI_MODE_NOCHECK ? MMPI_LOCK_WAIVED : MMPI_LOCK_WANTED;
  }
  /* The program may reach its own part with plain loads and stores. */
  return mmpi_begin_access(win, win->comm->rank);
}

int MPI_Win_unlock_all(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(flush(win, MPI_PROC_NULL));
  int size = win->comm->group->size;
  MMPI_REQUIRE(win->locks == size, MPI_ERR_RMA_SYNC, "there has been no MPI_Win_lock_all");
  for (int rank = 0; rank < size; rank++) release_lock(win, rank);
  return MPI_SUCCESS;
}

/* Every kind of flush completes all of this rank's accesses, at their targets. */

int MPI_Win_flush(int rank, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  return flush(win, rank);
}

int MPI_Win_flush_local(int rank, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  return flush(win, rank);
}

int MPI_Win_flush_all(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  return flush(win, MPI_PROC_NULL);
}

int MPI_Win_flush_local_all(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  return flush(win, MPI_PROC_NULL);
}

/* A node has no cache, so its memory is always in step with the window. */
int MPI_Win_sync(MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  return mmpi_check_win(win);
}
