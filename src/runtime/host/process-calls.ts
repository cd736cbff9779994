// System calls about the process itself, and about time. All clocks show simulated time, which starts at 0.
import { Call } from './call-numbers.ts';
import { type Caller, CallFailure, type Handler, type Handlers, wordsOf } from './system-call.ts';

const FIRST_PID = 1000;
const SIGABRT = 6;
const BILLION = 1e9;
const UTSNAME_FIELD_BYTES = 65;
const RUSAGE_WORDS = 18;

const pidOf = (caller: Caller): number => FIRST_PID + caller.rank;
const secondsOf = (caller: Caller): number => Math.floor(caller.nanoseconds / BILLION);
const timeval = (caller: Caller): number[] => [secondsOf(caller), Math.floor((caller.nanoseconds % BILLION) / 1000)];

/** No signal has a handler, so any that a rank sends itself is fatal. */
function raise(signalIndex: number): Handler {
  return (caller) => {
    const signal = caller.argument(signalIndex);
    if (![0, pidOf(caller)].includes(caller.argument(0))) throw new CallFailure('ESRCH');
    if (signal !== 0)
      caller.fail(
        signal === SIGABRT ? 'the program called abort, or failed an assertion' : `the program raised signal ${signal}`,
      );
  };
}

function uname(caller: Caller): void {
  const fields = ['Linux', `node${caller.node}`, '6.1.0', 'manymips', 'mips', ''];
  const text = fields.map((field) => field.padEnd(UTSNAME_FIELD_BYTES, '\0')).join('');
  caller.memory.writable(caller.argument(0), text.length).set(new TextEncoder().encode(text));
}

function sleep(timeIndex: number): Handler {
  return (caller) => {
    const [seconds, nanoseconds] = [0, 4].map((offset) => caller.memory.word(caller.argument(timeIndex) + offset) | 0);
    if (seconds < 0 || nanoseconds < 0 || nanoseconds >= BILLION) throw new CallFailure('EINVAL');
    caller.sleep(seconds * BILLION + nanoseconds);
  };
}

const succeed: Handler = () => {};
const exit: Handler = (caller) => caller.exit(caller.argument(0) & 0xff);

/** For calls that C libraries try as they start, and do without. */
const decline: Handler = () => {
  throw new CallFailure('ENOSYS');
};

export const PROCESS_CALLS: Handlers = {
  [Call.Exit]: exit,
  [Call.ExitGroup]: exit,
  [Call.Getpid]: pidOf,
  [Call.Gettid]: pidOf,
  [Call.SetTidAddress]: pidOf,
  [Call.SetThreadArea]: (caller) => caller.setThreadPointer(caller.argument(0)),
  [Call.Kill]: raise(1),
  [Call.Tkill]: raise(1),
  [Call.Tgkill]: raise(2),
  [Call.RtSigaction]: succeed,
  [Call.RtSigprocmask]: succeed,
  [Call.SchedYield]: succeed,
  [Call.Uname]: uname,
  [Call.Time]: (caller) => {
    if (caller.argument(0) !== 0) caller.memory.setWords(caller.argument(0), [secondsOf(caller)]);
    return secondsOf(caller);
  },
  [Call.Gettimeofday]: (caller) => {
    if (caller.argument(0) !== 0) caller.memory.setWords(caller.argument(0), timeval(caller));
  },
  [Call.ClockGettime]: (caller) =>
    caller.memory.setWords(caller.argument(1), [secondsOf(caller), caller.nanoseconds % BILLION]),
  [Call.ClockGettime64]: (caller) =>
    caller.memory.setWords(caller.argument(1), [...wordsOf(secondsOf(caller)), caller.nanoseconds % BILLION, 0]),
  [Call.Getrusage]: (caller) =>
    caller.memory.setWords(caller.argument(1), [...timeval(caller), ...new Array(RUSAGE_WORDS - 2).fill(0)]),
  [Call.Nanosleep]: sleep(0),
  [Call.ClockNanosleep]: sleep(2),
  [Call.SetRobustList]: decline,
  [Call.Rseq]: decline,
  [Call.Getrlimit]: decline,
  [Call.Prlimit64]: decline,
  [Call.Readlink]: decline,
  [Call.Getrandom]: decline,
  [Call.Statx]: decline,
  [Call.Sysinfo]: decline,
};
