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
