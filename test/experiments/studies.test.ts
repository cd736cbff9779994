import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { studies } from '../../src/experiments/studies/studies.ts';
import { atLeast, atMost, near } from '../../src/experiments/studies/study.ts';
import { packagePath } from '../../src/toolchain/package-files.ts';
import { manymips, scratchFolder } from '../support/tools.ts';
import { studyResults } from './support.ts';

const out = scratchFolder();

describe('a verdict', () => {
  const evidence = { claim: 'It is so', unit: '%', note: 'How.', cause: 'Why not.' };

  it('follows from the tolerance, and gives the cause only if the claim differs', () => {
    expect(near({ ...evidence, paper: 10, within: 2, measured: 8 })).toMatchObject({ verdict: 'holds', note: 'How.' });
    expect(near({ ...evidence, paper: 10, within: 2, measured: 12.1 })).toMatchObject({
      verdict: 'differs',
      note: 'How. Why not.',
    });
    expect(atLeast({ ...evidence, paper: 'more', least: 1, measured: 0.9 }).verdict).toBe('differs');
    expect(atMost({ ...evidence, paper: 'less', most: 1, measured: 0.9 }).verdict).toBe('holds');
  });
});

describe.each(['m-core', 'dsb-router'])('the study %s', (name) => {
  it('asks only for runs that can be made, and holds nothing without them', async () => {
    const study = studies.get(name);
    const results = await studyResults(study);
    expect(new Set(study.claims(results, true).map(({ verdict }) => verdict))).toEqual(new Set(['differs']));
  });
});

describe('reproduce', () => {
  it("confirms the DSB paper's figures, and draws its curves", () => {
    const { study, claims } = JSON.parse(
      manymips(['reproduce', '--quick', '--json', '--out', out, 'dsb-router']).stdout,
    );
    expect(study).toBe('dsb-router');
    expect(claims[0]).toMatchObject({ paper: 17.2, measured: expect.closeTo(18, 0) });
    expect(claims.filter(({ verdict }) => verdict !== 'holds')).toEqual([]);
    expect(readFileSync(`${out}/latency-load.svg`, 'utf8')).toContain('dsb-bypass2');
  });
});

describe('the page of verdicts', () => {
  it('leads to a page for every study', () => {
    const sections = readFileSync(packagePath('docs', 'studies.md'), 'utf8').match(/(?<=\]\(studies\/)[\w-]+/g);
    expect(sections).toEqual(studies.names);
  });
});
