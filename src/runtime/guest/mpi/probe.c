/* Looking at a message before receiving it. */
#include "request.h"

/* A message that a matching probe has taken out of the queue. */
struct mmpi_probed {
  struct mmpi_early *early;
  MPI_Comm comm;
};

/* Waits if there is no `flag`, and reserves the message if there is a `message`. */
static int probe(int source, int tag, MPI_Comm comm, int *flag, MPI_Message *message, MPI_Status *status) {
  struct mmpi_request receive;
  struct mmpi_data nothing = mmpi_bytes(NULL, 0);
  MMPI_TRY(mmpi_describe_checked(&receive, MMPI_RECEIVE, &nothing, source, tag, comm));
  receive.sent_bytes = 0;
  struct mmpi_early *early = NULL;
  if (source != MPI_PROC_NULL) {
    mmpi_record_wait(&receive);
    if (flag) mmpi_progress();
    while (!(early = mmpi_find_early(&receive)) && !flag) mmpi_await_progress();
  }
  bool found = early || source == MPI_PROC_NULL;
  if (flag) *flag = found;
  if (!found) return MPI_SUCCESS;
  if (message && early) {
    mmpi_reserve_early(early);
    comm->references++;
    *message = mmpi_duplicate(&(struct mmpi_probed){early, comm}, sizeof **message);
  } else if (message) {
    *message = MPI_MESSAGE_NO_PROC;
  }
  receive.bytes = receive.sent_bytes;
  return mmpi_report_receive(&receive, comm, status);
}

int MPI_Probe(int source, int tag, MPI_Comm comm, MPI_Status *status) {
  MMPI_ENTER(comm);
  return probe(source, tag, comm, NULL, NULL, status);
}

int MPI_Iprobe(int source, int tag, MPI_Comm comm, int *flag, MPI_Status *status) {
  MMPI_ENTER(comm);
  MMPI_REQUIRE_POINTER(flag);
  return probe(source, tag, comm, flag, NULL, status);
}

int MPI_Mprobe(int source, int tag, MPI_Comm comm, MPI_Message *message, MPI_Status *status) {
  MMPI_ENTER(comm);
  MMPI_REQUIRE_POINTER(message);
  return probe(source, tag, comm, NULL, message, status);
}

int MPI_Improbe(int source, int tag, MPI_Comm comm, int *flag, MPI_Message *message, MPI_Status *status) {
  MMPI_ENTER(comm);
  MMPI_REQUIRE_POINTER(flag);
  MMPI_REQUIRE_POINTER(message);
  return probe(source, tag, comm, flag, message, status);
}

static int receive_probed(struct mmpi_data data, MPI_Message *message, MPI_Request *request) {
  MMPI_REQUIRE(message && *message, MPI_ERR_REQUEST, "the message is MPI_MESSAGE_NULL");
  MPI_Message probed = *message == MPI_MESSAGE_NO_PROC ? NULL : *message;
  MPI_Comm comm = mmpi.error_comm = probed ? probed->comm : MPI_COMM_WORLD;
  MMPI_TRY(mmpi_check_data(&data));
  struct mmpi_request described;
  mmpi_describe(&described, MMPI_RECEIVE, &data, probed ? MPI_ANY_SOURCE : MPI_PROC_NULL, MPI_ANY_TAG, comm);
  *request = mmpi_hold_request(&described, comm);
  (*request)->active = true;
  *message = MPI_MESSAGE_NULL;
  if (probed) {
    mmpi_receive_early(*request, probed->early);
    mmpi_release_comm(comm);
    mmpi_free(probed);
  } else {
    mmpi_start_receive(*request);
  }
  return MPI_SUCCESS;
}

int MPI_Imrecv(void *buf, int count, MPI_Datatype datatype, MPI_Message *message, MPI_Request *request) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return receive_probed(mmpi_items(buf, count, datatype), message, request);
}

int MPI_Mrecv(void *buf, int count, MPI_Datatype datatype, MPI_Message *message, MPI_Status *status) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MPI_Request request;
  MMPI_TRY(receive_probed(mmpi_items(buf, count, datatype), message, &request));
  mmpi_wait(request);
  int error = mmpi_report_receive(request, request->comm, status);
  mmpi_release_request(request);
  return error;
}
