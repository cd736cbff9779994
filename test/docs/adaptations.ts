// Every way in which a command is changed before the test runs it. All others run as the manual prints them.

export const ADAPTATIONS = [
  { why: 'the suite cannot run itself', from: /^npm test$/, to: '$& -- test/base/state.test.ts' },
  { why: 'a fixed port may be taken', from: /--gdb \d+/, to: '--gdb 0' },
  { why: 'the example is not among the designs', from: /check --router combined/, to: '$& --plugin with-combined.ts' },

  // These only save time. A shard checks every point of its sweep, and simulates some.
  { why: 'a study takes minutes', from: /manymips reproduce/, to: '$& --quick --shard 1/50 --out shard' },
  {
    why: 'a large sweep does too',
    from: /manymips compare(?=.* --vary (program|size|n|topology.bypass)=)/,
    to: '$& --shard 1/50 --out shard --max-cycles 200000',
  },
  { why: 'these run a program many times', from: /manymips (compare|plan) .*\b(fft|cg|stencil)$/, to: '$& 64' },
  { why: 'and so does this', from: /manymips compare .* lu$/, to: '$& 8' },
  { why: 'a search takes seconds', from: /manymips plan (placement|routes)/, to: '$& --budget 0.2' },
  { why: 'a curve is many runs', from: /--load [\d.]+:\S+|--saturation/, to: '$& --warmup 200 --measure 600' },
  { why: 'RTL is slow', from: /--cycles \d{5,}/, to: '--cycles 2000' },
];

export function adapted(command) {
  return ADAPTATIONS.reduce((text, { from, to }) => text.replace(from, to), command);
}
