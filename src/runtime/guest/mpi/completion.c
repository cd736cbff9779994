/* Waiting for, testing, cancelling and freeing the requests that a program holds. */
#include "channel.h"

enum patience { TEST, WAIT };

static inline bool is_active(MPI_Request request) { return request && request->active; }

static inline MPI_Status *status_at(MPI_Status statuses[], int index) {
  return statuses == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : &statuses[index];
}

static inline int check_requests(int count, const MPI_Request requests[]) {
  MMPI_REQUIRE(count >= 0, MPI_ERR_COUNT, "the count is %d", count);
  MMPI_REQUIRE(requests || count == 0, MPI_ERR_ARG, "the request's address is a null pointer");
  for (int i = 0; i < count; i++) {
    MMPI_REQUIRE(!requests[i] || requests[i]->magic == MMPI_REQUEST, MPI_ERR_REQUEST,
                 "request %d was never started, or is a copy of one that has completed", i);
  }
  return MPI_SUCCESS;
}

static void report_nothing(MPI_Status *status) {
  if (status != MPI_STATUS_IGNORE) *status = (MPI_Status){.MPI_SOURCE = MPI_ANY_SOURCE, .MPI_TAG = MPI_ANY_TAG};
}

static int report(MPI_Request request, MPI_Status *status) {
  if (!is_active(request)) {
    report_nothing(status);
    return MPI_SUCCESS;
  }
  mmpi.error_comm = request->comm;
  if (request->kind == MMPI_RECEIVE && !request->cancelled) return mmpi_report_receive(request, request->comm, status);
  if (status != MPI_STATUS_IGNORE) {
    status->mmpi_bytes = request->kind == MMPI_OTHER_WORK ? request->sent_bytes : 0;
    status->mmpi_cancelled = request->cancelled;
  }
  return request->error;
}

/* Reports on a request that is done or inactive, and lets go of it. */
static int conclude(MPI_Request *handle, MPI_Status *status) {
  MPI_Request request = *handle;
  int error = report(request, status);
  if (!request) return error;
  request->active = false;
  if (!request->persistent) {
    mmpi_release_request(request);
    *handle = MPI_REQUEST_NULL;
  }
  return error;
}

/* The same for one of several, whose errors go into their statuses. */
static void conclude_one_of_many(MPI_Request *handle, MPI_Status *status, int *outcome) {
  int error = conclude(handle, status);
  if (status != MPI_STATUS_IGNORE) status->MPI_ERROR = error;
  if (error != MPI_SUCCESS) *outcome = MPI_ERR_IN_STATUS;
}

static bool is_over(MPI_Request request) {
  if (!is_active(request) || request->done) return true;
  mmpi_record_wait(request);
  return false;
}

enum { NONE_YET = -1 };

/* Returns the first request that is done, NONE_YET, or MPI_UNDEFINED if none is active. */
static int find_done(int count, const MPI_Request requests[], enum patience patience) {
  if (patience == TEST) mmpi_progress();
  for (;;) {
    MPI_Request pending = NULL;
    for (int i = 0; i < count; i++) {
      if (!is_active(requests[i])) continue;
      if (requests[i]->done) return i;
      if (!pending) pending = requests[i];
    }
    if (!pending) return MPI_UNDEFINED;
    mmpi_record_wait(pending);
    if (patience == TEST) return NONE_YET;
    mmpi_await_progress();
  }
}

static int conclude_any(int count, MPI_Request requests[], enum patience patience, int *index, int *flag,
                        MPI_Status *status) {
  MMPI_TRY(check_requests(count, requests));
  int found = find_done(count, requests, patience);
  *flag = found != NONE_YET;
  *index = found >= 0 ? found : MPI_UNDEFINED;
  if (found == MPI_UNDEFINED) report_nothing(status);
  return found >= 0 ? conclude(&requests[found], status) : MPI_SUCCESS;
}

static int conclude_some(int count, MPI_Request requests[], enum patience patience, int *outcount, int indices[],
                         MPI_Status statuses[]) {
  MMPI_TRY(check_requests(count, requests));
  if (patience == WAIT) mmpi_progress();
  int found = find_done(count, requests, patience);
  int outcome = MPI_SUCCESS;
  *outcount = found == MPI_UNDEFINED ? MPI_UNDEFINED : 0;
  if (found < 0) return outcome;
  for (int i = found; i < count; i++) {
    if (!is_active(requests[i]) || !requests[i]->done) continue;
    conclude_one_of_many(&requests[i], status_at(statuses, *outcount), &outcome);
    indices[(*outcount)++] = i;
  }
  return outcome;
}

static int conclude_all(int count, MPI_Request requests[], MPI_Status statuses[]) {
  int outcome = MPI_SUCCESS;
  for (int i = 0; i < count; i++) {
    if (is_active(requests[i])) mmpi_wait(requests[i]);
    conclude_one_of_many(&requests[i], status_at(statuses, i), &outcome);
  }
  return outcome;
}

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_requests(1, request));
  if (is_active(*request)) mmpi_wait(*request);
  return conclude(request, status);
}

int MPI_Test(MPI_Request *request, int *flag, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_requests(1, request));
  mmpi_progress();
  *flag = is_over(*request);
  return *flag ? conclude(request, status) : MPI_SUCCESS;
}

int MPI_Request_get_status(MPI_Request request, int *flag, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_requests(1, &request));
  mmpi_progress();
  *flag = is_over(request);
  return *flag ? report(request, status) : MPI_SUCCESS;
}

int MPI_Waitall(int count, MPI_Request requests[], MPI_Status statuses[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_requests(count, requests));
  return conclude_all(count, requests, statuses);
}

int MPI_Testall(int count, MPI_Request requests[], int *flag, MPI_Status statuses[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_requests(count, requests));
  mmpi_progress();
  *flag = true;
  for (int i = 0; i < count && *flag; i++) *flag = is_over(requests[i]);
  return *flag ? conclude_all(count, requests, statuses) : MPI_SUCCESS;
}

int MPI_Waitany(int count, MPI_Request requests[], int *index, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  int flag;
  return conclude_any(count, requests, WAIT, index, &flag, status);
}

int MPI_Testany(int count, MPI_Request requests[], int *index, int *flag, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return conclude_any(count, requests, TEST, index, flag, status);
}

int MPI_Waitsome(int incount, MPI_Request requests[], int *outcount, int indices[], MPI_Status statuses[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return conclude_some(incount, requests, WAIT, outcount, indices, statuses);
}

int MPI_Testsome(int incount, MPI_Request requests[], int *outcount, int indices[], MPI_Status statuses[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return conclude_some(incount, requests, TEST, outcount, indices, statuses);
}

static int check_one_request(const MPI_Request *request) {
  MMPI_TRY(check_requests(1, request));
  MMPI_REQUIRE(*request, MPI_ERR_REQUEST, "the request is MPI_REQUEST_NULL");
  return MPI_SUCCESS;
}

int MPI_Request_free(MPI_Request *request) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_one_request(request));
  MPI_Request freed = *request;
  *request = MPI_REQUEST_NULL;
  if (!freed->active || freed->done) {
    mmpi_release_request(freed);
  } else {
    freed->magic = MMPI_FREED;
    freed->finished = mmpi_release_request;
  }
  return MPI_SUCCESS;
}

/* The receiver decides, when it is next in MPI. Either way it ends the send with a signal. */
static void ask_to_cancel(MPI_Request send) {
  send->is_cancelling = true;
  MPI_Request plea = mmpi_hold_request(send, send->comm);
  plea->data.count = plea->bytes = 0;
  plea->kind = MMPI_SYNCHRONOUS_SEND;
  plea->context = MMPI_CANCEL_CONTEXT;
  plea->tag = (int)send->handle;
  plea->finished = mmpi_release_request;
  mmpi_signal(send->peer, (char *)&mmpi_never_holds);
  mmpi_start_send(plea);
}

int MPI_Cancel(MPI_Request *request) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_one_request(request));
  MPI_Request pending = *request;
  if (!pending->active || pending->done || pending->kind == MMPI_OTHER_WORK) return MPI_SUCCESS;
  if (pending->kind != MMPI_RECEIVE) {
    ask_to_cancel(pending);
  } else if (mmpi_withdraw_receive(pending)) {
    pending->cancelled = true;
    mmpi_complete(pending);
  }
  return MPI_SUCCESS;
}

int MPI_Test_cancelled(const MPI_Status *status, int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_REQUIRE_POINTER(status);
  *flag = status->mmpi_cancelled;
  return MPI_SUCCESS;
}
