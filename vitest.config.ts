import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { nativeSource } from './test/support/native-source.ts';

/** Files that start programs are the slow ones. They go first, so that the quick ones can fill the gaps at the end. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = ({ moduleId }: TestSpecification): number =>
      Number(/\b(describeWith|manymips|compare)\(/.test(readFileSync(moduleId, 'utf8')));
    return (await super.sort(files)).toSorted((one, other) => isSlow(other) - isSlow(one));
  }
}

/** What `npm run test:long` runs in place of the rest: the suites that drive outside programs, large chips or studies at length. */
const LONG = [
  'cpu-mips/qemu',
  'cli/as-typed',
  'cli/engines',
  'dashboard/terminal',
  'debug/gdb',
  'docs/commands',
  'docs/figures',
  'experiments/execution',
  'experiments/own-program',
  'experiments/studies',
  'experiments/tree-studies',
  'fuzz/checkpoint',
  'fuzz/text-files',
  'limits',
  'package',
  'programs/programs',
  'rtl/verilog',
  'runtime/host/files',
  'runtime/libc/glibc',
  'runtime/mpi/rules',
  'runtime/mpi/scenarios',
  'stored/samples',
  'toolchain/cc',
  'toolchain/suites',
].map((name) => `test/${name}.test.ts`);

// No test uses TLS, and reading further certificates can double the time that each child process takes to start.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig(({ mode }) => ({
  plugins: [nativeSource],
  test: {
    include: mode === 'long' ? LONG : ['test/**/*.test.ts'],
    exclude: mode === 'short' ? LONG : [],
    // By default one processor stays idle, which on two doubles the time.
    maxWorkers: availableParallelism(),
    // A worker keeps its modules, and V8's optimised code for them, from file to file. That saves a third of the time of
    // tests that run in process. So a test must leave nothing global changed: install a plug-in only in a child process.
    isolate: false,
    sequence: { sequencer: SlowFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
