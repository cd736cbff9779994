import { expect, test } from 'vitest';
import { unknownName } from '../../src/base/errors.ts';

const KNOWN = ['ibr3', 'dsb-router', 'dsb-bypass1', 'fat-tree', 'fat-h-tree', 'h-tree', 'tree-activation'];

test.each([
  ['irb3', 'ibr3'],
  ['bypass', 'dsb-bypass1'],
  ['DSB', 'dsb-router or dsb-bypass1'],
  ['activ', 'tree-activation'],
  // Too short, in the middle of a word, and part of too many.
  ['ds', undefined],
  ['pass', undefined],
  ['tre', undefined],
])('for the unknown name %s the guess is %s', (typed, guess) => {
  expect(/Did you mean (.*)\?/.exec(unknownName('design', typed, KNOWN).message)?.[1]).toBe(guess);
});
