import { describe, expect, it } from 'vitest';
import { bytes, choice, flag, integer } from '../../src/base/setting-types.ts';
import { flattenSettings, SettingsReader } from '../../src/base/settings.ts';

const declared = {
  depth: integer(8, { min: 1, max: 64, unit: 'flits' }, 'depth'),
  room: bytes(1024, { min: 0, max: 2 ** 30 }, 'room'),
  eager: flag(false, 'eager'),
  order: choice('fifo', ['fifo', 'lifo'], 'order'),
};

function resolve(given) {
  const reader = new SettingsReader(given);
  reader.section('part', declared);
  return reader.finish();
}

describe('settings', () => {
  it('fills in defaults, and reads its own output back', () => {
    const tree = resolve({});
    expect(tree).toEqual({ part: { depth: 8, room: 1024, eager: false, order: 'fifo' } });
    expect(resolve(flattenSettings(tree))).toEqual(tree);
  });

  it('reads values as people type them', () => {
    const given = { 'part.depth': ' 16', 'PART.room': '2 MiB', 'part.eager': 'Yes', 'part.order': 'LIFO' };
    expect(resolve(given)).toEqual({ part: { depth: 16, room: 2097152, eager: true, order: 'lifo' } });
    expect(resolve({ 'part.room': '512KB' }).part.room).toBe(524288);
  });

  it.each(['', 'many', '1.5', '0', '65'])('refuses a depth of "%s" and says what is allowed', (value) => {
    expect(() => resolve({ 'part.depth': value })).toThrow(/part\.depth .* whole number of flits from 1 to 64/);
  });

  it('suggests the key that a misspelt one means', () => {
    expect(() => resolve({ 'part.dpeth': 2 })).toThrow('Did you mean part.depth?');
  });
});
