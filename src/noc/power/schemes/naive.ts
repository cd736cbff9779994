// The two baselines: no gating, and gating in which a buffer starts to wake only when a head would have reached it.
import { type BufferGateValues, bufferGateSettings, type GatingDesign } from '../gating.ts';

const nothingToAdd = (): (() => void) => (): void => undefined;

export const noGating: GatingDesign = {
  name: 'none',
  summary: 'Every buffer is always on',
  settings: {},
  counters: {},
  domain: () => undefined,
  plan: nothingToAdd,
};

export const naive: GatingDesign<BufferGateValues> = {
  name: 'naive',
  summary: 'An idle input sleeps, and a packet waits for each one to wake',
  settings: bufferGateSettings,
  counters: {},
  domain: ({ domain }) => domain,
  plan: nothingToAdd,
};
