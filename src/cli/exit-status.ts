export const enum ExitStatus {
  Ok = 0,
  /** A defect in manymips itself. */
  Internal = 1,
  /** A check has found a fault. */
  Failed = Internal,
  BadInput = 2,
  Limit = 124,
  Deadlock = 125,
  Fault = 126,
  Interrupted = 130,
}

/** For the ways in which a run can be cut short, by its `status`. */
export const STATUS_OF_ENDING: Readonly<Record<string, ExitStatus | undefined>> = {
  limit: ExitStatus.Limit,
  deadlock: ExitStatus.Deadlock,
  fault: ExitStatus.Fault,
  refused: ExitStatus.BadInput,
};
