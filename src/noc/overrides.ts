// `overrides: [{where, set}]` gives some parts of a network other settings than the rest.
import * as z from 'zod';
import { custom, type Setting } from '../base/setting-types.ts';

export interface Override {
  readonly where: { readonly tier: number | number[] };
  /** Settings, nested or by dotted key. */
  readonly set: Record<string, unknown>;
}

const tier = z.number().int().min(0);
const override = z.strictObject({
  where: z.strictObject({ tier: z.union([tier, z.array(tier)]) }),
  set: z.record(z.string(), z.unknown()),
});

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export const overridesSetting: Setting<Override[]> = custom<Override[]>(
  z.array(override),
  [],
  {
    help: 'Other values of the tier settings for some tiers. A later entry beats an earlier one.',
    accepts: 'a list such as [{"where": {"tier": [1, 2]}, "set": {"tier.topology.name": "ring"}}]',
  },
  fromJson,
);
