import type { ModelledKey } from './keys.ts';

/** Our settings by key, each with the BookSim key that it chiefly comes from. */
export type Translation = Record<string, readonly [value: unknown, from: ModelledKey]>;
