export const enum ExitStatus {
  Ok = 0,
  /** A defect in manymips itself. */
  Internal = 1,
  BadInput = 2,
  Limit = 124,
  Deadlock = 125,
  Fault = 126,
  Interrupted = 130,
}
