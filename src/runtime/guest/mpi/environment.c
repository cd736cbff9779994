/* Starting and ending, time, and what a program can ask about its surroundings. */
#include "channel.h"
#include "check.h"
#include <stdio.h>
#include <string.h>

struct mmpi_state mmpi;
struct mmpi_comm mmpi_comm_world, mmpi_comm_self;
int (*mmpi_attribute_deleter)(void *object, struct mmpi_attribute **list);

static struct mmpi_group world_group, self_group;
static int thread_level;

static void open_comm(MPI_Comm comm, MPI_Group group, int first, int size, unsigned context) {
  *group = (struct mmpi_group){.magic = MMPI_GROUP, .references = 1, .size = size, .first = first, .stride = 1};
  *comm = (struct mmpi_comm){.magic = MMPI_COMM,
                             .references = 1,
                             .rank = mmpi_own_rank - first,
                             .group = group,
                             .peers = group,
                             .context = context,
                             .errhandler = MPI_ERRORS_ARE_FATAL};
}

static int initialize(void) {
  MMPI_REQUIRE(!mmpi.initialized, MPI_ERR_OTHER, "MPI has been initialised before");
  mmpi.initialized = true;
  mmpi.record.version = MM_RECORD_VERSION;
  mmpi.record.peer = mmpi.record.tag = MM_RECORD_NONE;
  mm_host_call(MM_HOST_RECORD, (long)&mmpi.record);
  mmpi.eager_bytes = mm_host_call(MM_HOST_PARAMETER, MM_PARAMETER_EAGER_BYTES);
  mmpi.buffer_bytes = mm_host_call(MM_HOST_PARAMETER, MM_PARAMETER_BUFFER_BYTES);
  mmpi.checking = mm_host_call(MM_HOST_PARAMETER, MM_PARAMETER_CHECK);
  open_comm(MPI_COMM_WORLD, &world_group, 0, MM_NIC_RANKS, MMPI_WORLD_CONTEXT);
  open_comm(MPI_COMM_SELF, &self_group, mmpi_own_rank, 1, MMPI_SELF_CONTEXT);
  mmpi_open_inbox();
  mm_host_call(MM_HOST_MARK, MM_MARK_INIT);
  return MPI_SUCCESS;
}

int MPI_Init(int *argc, char ***argv) {
  MMPI_ENTER(MPI_COMM_WORLD);
  (void)argc, (void)argv;
  return initialize();
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  MMPI_ENTER(MPI_COMM_WORLD);
  (void)argc, (void)argv;
  thread_level = mmpi_min(required, MPI_THREAD_FUNNELED);
  if (provided) *provided = thread_level;
  return initialize();
}

int MPI_Finalize(void) {
  MMPI_ENTER(MPI_COMM_WORLD);
  mmpi_require_running();
  if (mmpi_attribute_deleter) {
    MMPI_TRY(mmpi_attribute_deleter(MPI_COMM_SELF, &mmpi_comm_self.attributes));
    MMPI_TRY(mmpi_attribute_deleter(MPI_COMM_WORLD, &mmpi_comm_world.attributes));
  }
  mm_host_call(MM_HOST_MARK, MM_MARK_FINALIZE);
  if (mmpi.checking) mmpi_check_finalize();
  mmpi_world_barrier(MMPI_FINAL_BARRIER);
  mmpi.finalized = true;
  mmpi.background = 0;
  mmpi_comm_world.magic = mmpi_comm_self.magic = MMPI_FREED;
  return MPI_SUCCESS;
}

int MPI_Abort(MPI_Comm comm, int errorcode) {
  MMPI_ENTER(comm);
  fflush(NULL);
  return mm_host_call(MM_HOST_ABORT, errorcode);
}

int MPI_Pcontrol(const int level, ...) {
  MMPI_ENTER(MPI_COMM_WORLD);
  if (level == 0 || level == 1) mm_host_call(MM_HOST_MARK, level == 1 ? MM_MARK_REGION_BEGIN : MM_MARK_REGION_END);
  return MPI_SUCCESS;
}

int MPI_Initialized(int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *flag = mmpi.initialized;
  return MPI_SUCCESS;
}

int MPI_Finalized(int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *flag = mmpi.finalized;
  return MPI_SUCCESS;
}

int MPI_Query_thread(int *provided) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *provided = thread_level;
  return MPI_SUCCESS;
}

int MPI_Is_thread_main(int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *flag = true;
  return MPI_SUCCESS;
}

static double cycles_per_second(void) { return MM_NIC_CLOCK_KHZ * 1000.0; }

double MPI_Wtime(void) {
  MMPI_ENTER(MPI_COMM_WORLD);
  unsigned low = MM_NIC_CYCLE_LOW;
  return (MM_NIC_CYCLE_HIGH * 0x1p32 + low) / cycles_per_second();
}

double MPI_Wtick(void) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return 1 / cycles_per_second();
}

int mmpi_copy_text(char *target, const char *text, int capacity) {
  int length = mmpi_min(strlen(text), capacity - 1);
  memcpy(target, text, length);
  target[length] = '\0';
  return length;
}

int MPI_Get_processor_name(char *name, int *resultlen) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *resultlen = sprintf(name, "core%d", mmpi_own_rank);
  return MPI_SUCCESS;
}

int MPI_Get_version(int *version, int *subversion) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *version = MPI_VERSION;
  *subversion = MPI_SUBVERSION;
  return MPI_SUCCESS;
}

int MPI_Get_library_version(char *version, int *resultlen) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *resultlen = mmpi_copy_text(version, "manymips MPI", MPI_MAX_LIBRARY_VERSION_STRING);
  return MPI_SUCCESS;
}
