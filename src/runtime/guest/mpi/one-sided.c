/* Puts, gets and atomic updates. */
#include "../dma/events.h"
#include "window.h"
#include <string.h>

enum { MOST_UNREAD_EVENTS = 64 };

/* A target's side of an access, as the program gives it. */
struct target {
  int rank;
  MPI_Aint displacement;
  int count;
  MPI_Datatype type;
};

/* An access in progress, which is walked over run by run of the target's data. */
struct access {
  struct mmpi_walk walk;
  MPI_Win win;
  int rank;
  struct mmpi_data remote;
  char *source, *result; /* the next packed bytes to go and to come; either may be null */
  size_t source_bytes;   /* that are left */
  MPI_Op op;
};

static int locate(struct access *access, struct target target, MPI_Win win) {
  MMPI_TRY(mmpi_check_target(win, target.rank));
  *access = (struct access){.win = win, .rank = target.rank, .remote = mmpi_bytes(NULL, 0)};
  if (target.rank == MPI_PROC_NULL) return MPI_SUCCESS;
  const struct mmpi_region *region = &win->regions[target.rank];
  int64_t offset = (int64_t)target.displacement * region->unit;
  struct mmpi_data remote = mmpi_items(region->base + offset, target.count, target.type);
  MMPI_TRY(mmpi_check_type(target.type));
  if (win->flavor != MPI_WIN_FLAVOR_DYNAMIC && mmpi_size_of(&remote) > 0) {
    int64_t to_last = (int64_t)(target.count - 1) * target.type->extent, start = offset + target.type->true_lb;
    int64_t first = start + (to_last < 0 ? to_last : 0),
            end = start + (to_last > 0 ? to_last : 0) + target.type->true_extent;
    MMPI_REQUIRE(target.count < 0 || (first >= 0 && end <= region->bytes), MPI_ERR_RMA_RANGE,
                 "bytes %lld to %lld are outside the window of rank %d, which has %ld", first, end - 1, target.rank,
                 region->bytes);
  }
  MMPI_TRY(mmpi_check_data(&remote));
  access->remote = remote;
  return mmpi_begin_access(win, target.rank);
}

static int check_fits(const struct mmpi_data *from, const struct mmpi_data *to) {
  MMPI_REQUIRE(mmpi_size_of(from) <= mmpi_size_of(to), MPI_ERR_TRUNCATE, "%u bytes do not fit into %u",
               mmpi_size_of(from), mmpi_size_of(to));
  return MPI_SUCCESS;
}

/* Either side of the origin may be null. One that is not dense goes through a packed copy, and then the access is
 * completed at once, so that the copy can be freed. */
static int perform(struct access *access, const struct mmpi_data *source, const struct mmpi_data *result) {
  if (source) MMPI_TRY(mmpi_check_data(source));
  if (result) MMPI_TRY(mmpi_check_data(result));
  if (access->rank == MPI_PROC_NULL) return MPI_SUCCESS;
  if (source) MMPI_TRY(check_fits(source, &access->remote));
  if (result) MMPI_TRY(check_fits(&access->remote, result));
  size_t bytes = mmpi_size_of(&access->remote);
  char *packed_source = source && !mmpi_is_dense(source) ? mmpi_allocate(bytes) : NULL;
  char *packed_result = result && !mmpi_is_dense(result) ? mmpi_allocate(bytes) : NULL;
  if (packed_source) mmpi_pack(source, packed_source);
  if (source) access->source = packed_source ? packed_source : mmpi_start_of(source);
  if (source) access->source_bytes = mmpi_size_of(source);
  if (result) access->result = packed_result ? packed_result : mmpi_start_of(result);
  mmpi_walk(&access->walk, access->remote.base, access->remote.count, access->remote.type);
  if (!packed_source && !packed_result) return MPI_SUCCESS;
  mmpi_flush_window(access->win, access->rank);
  if (packed_result) mmpi_unpack(result, packed_result, bytes);
  mmpi_free(packed_source);
  mmpi_free(packed_result);
  return MPI_SUCCESS;
}

static void start_dma(struct access *access, unsigned command, char *remote, char *local, size_t bytes) {
  MPI_Win win = access->win;
  mm_start_transfer(&win->transfers, command, mmpi_world_rank(win->comm->group, access->rank), remote, local, bytes);
  if (win->transfers.pending >= MOST_UNREAD_EVENTS) mm_drain_events();
}

static void put_run(struct mmpi_walk *walk, char *address, size_t bytes) {
  struct access *access = (struct access *)walk;
  bytes = mmpi_min(bytes, access->source_bytes);
  if (bytes > 0) start_dma(access, MM_NIC_PUT, address, access->source, bytes);
  access->source += bytes;
  access->source_bytes -= bytes;
}

static void get_run(struct mmpi_walk *walk, char *address, size_t bytes) {
  struct access *access = (struct access *)walk;
  start_dma(access, MM_NIC_GET, address, access->result, bytes);
  access->result += bytes;
}

/* One order for each stretch of elements. Those past the end of the source are only fetched. */
static void update_run(struct mmpi_walk *walk, char *address, size_t bytes) {
  struct access *access = (struct access *)walk;
  MPI_Datatype type = access->remote.type->basic;
  struct mmpi_order order;
  order.kind = MMPI_UPDATE;
  order.fetches = access->result != NULL;
  order.type = type;
  for (int left = bytes / type->size; left > 0; left -= order.count, address += order.count * type->extent) {
    int operands = access->source_bytes / type->size;
    if (operands == 0 && !order.fetches) return;
    order.count = mmpi_min(mmpi_min(left, MMPI_OPERAND_BYTES / type->size), operands > 0 ? operands : left);
    order.address = address;
    order.op = operands > 0 ? access->op : MPI_NO_OP;
    size_t size = order.count * type->size, operand_bytes = operands > 0 ? size : 0;
    memcpy(order.operands, access->source, operand_bytes);
    mmpi_send_order(access->win, access->rank, &order, operand_bytes,
                    mmpi_bytes(access->result, order.fetches ? size : 0));
    access->source += operand_bytes;
    access->source_bytes -= operand_bytes;
    if (order.fetches) access->result += size;
  }
}

static int transfer(const struct mmpi_data *source, const struct mmpi_data *result, struct target target, MPI_Win win) {
  struct access access;
  MMPI_TRY(locate(&access, target, win));
  access.walk.visit = source ? put_run : get_run;
  return perform(&access, source, result);
}

static int update(const struct mmpi_data *source, const struct mmpi_data *result, struct target target, MPI_Op op,
                  MPI_Win win) {
  struct access access;
  MMPI_TRY(locate(&access, target, win));
  if (mmpi_size_of(&access.remote) == 0) return MPI_SUCCESS;
  MPI_Datatype basic = access.remote.type->basic;
  MMPI_REQUIRE(basic, MPI_ERR_TYPE, "the target's datatype must be made of one predefined type");
  if (op != MPI_REPLACE && op != MPI_NO_OP) MMPI_TRY(mmpi_check_op(op, basic));
  MMPI_REQUIRE(!op->function, MPI_ERR_OP, "one-sided calls take only the predefined operators");
  access.walk.visit = update_run;
  access.walk.keeps_basic_types_whole = true;
  access.op = op;
  return perform(&access, op == MPI_NO_OP ? NULL : source, result);
}

/* The calls that give a request complete their access before they return. */
static int finish_with_request(int error, MPI_Win win, MPI_Request *request) {
  MMPI_TRY(error);
  mmpi_flush_window(win, MPI_PROC_NULL);
  mmpi_complete(*request = mmpi_hold_other_work(win->comm));
  return MPI_SUCCESS;
}

int MPI_Put(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank,
            MPI_Aint target_disp, int target_count, MPI_Datatype target_datatype, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return transfer(&origin, NULL, target, win);
}

int MPI_Rput(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank,
             MPI_Aint target_disp, int target_count, MPI_Datatype target_datatype, MPI_Win win, MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return finish_with_request(transfer(&origin, NULL, target, win), win, request);
}

int MPI_Get(void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank, MPI_Aint target_disp,
            int target_count, MPI_Datatype target_datatype, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return transfer(NULL, &origin, target, win);
}

int MPI_Rget(void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank, MPI_Aint target_disp,
             int target_count, MPI_Datatype target_datatype, MPI_Win win, MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return finish_with_request(transfer(NULL, &origin, target, win), win, request);
}

int MPI_Accumulate(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank,
                   MPI_Aint target_disp, int target_count, MPI_Datatype target_datatype, MPI_Op op, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return update(&origin, NULL, target, op, win);
}

int MPI_Raccumulate(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, int target_rank,
                    MPI_Aint target_disp, int target_count, MPI_Datatype target_datatype, MPI_Op op, MPI_Win win,
                    MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return finish_with_request(update(&origin, NULL, target, op, win), win, request);
}

int MPI_Get_accumulate(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, void *result_addr,
                       int result_count, MPI_Datatype result_datatype, int target_rank, MPI_Aint target_disp,
                       int target_count, MPI_Datatype target_datatype, MPI_Op op, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct mmpi_data result = mmpi_items(result_addr, result_count, result_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return update(&origin, &result, target, op, win);
}

int MPI_Rget_accumulate(const void *origin_addr, int origin_count, MPI_Datatype origin_datatype, void *result_addr,
                        int result_count, MPI_Datatype result_datatype, int target_rank, MPI_Aint target_disp,
                        int target_count, MPI_Datatype target_datatype, MPI_Op op, MPI_Win win, MPI_Request *request) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, origin_count, origin_datatype);
  struct mmpi_data result = mmpi_items(result_addr, result_count, result_datatype);
  struct target target = {target_rank, target_disp, target_count, target_datatype};
  return finish_with_request(update(&origin, &result, target, op, win), win, request);
}

int MPI_Fetch_and_op(const void *origin_addr, void *result_addr, MPI_Datatype datatype, int target_rank,
                     MPI_Aint target_disp, MPI_Op op, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct mmpi_data origin = mmpi_items(origin_addr, 1, datatype), result = mmpi_items(result_addr, 1, datatype);
  return update(&origin, &result, (struct target){target_rank, target_disp, 1, datatype}, op, win);
}

int MPI_Compare_and_swap(const void *origin_addr, const void *compare_addr, void *result_addr, MPI_Datatype datatype,
                         int target_rank, MPI_Aint target_disp, MPI_Win win) {
  MMPI_ENTER(mmpi_comm_of(win));
  struct access access;
  MMPI_TRY(locate(&access, (struct target){target_rank, target_disp, 1, datatype}, win));
  if (target_rank == MPI_PROC_NULL) return MPI_SUCCESS;
  MMPI_REQUIRE(!datatype->layout, MPI_ERR_TYPE, "the datatype must be a predefined one of a single value");
  struct mmpi_order order;
  order.kind = MMPI_COMPARE_AND_SWAP;
  order.fetches = true;
  order.count = 1;
  order.address = access.remote.base;
  order.type = datatype;
  memcpy(order.operands, origin_addr, datatype->size);
  memcpy(order.operands + datatype->size, compare_addr, datatype->size);
  mmpi_send_order(win, target_rank, &order, 2 * datatype->size, mmpi_items(result_addr, 1, datatype));
  return MPI_SUCCESS;
}
