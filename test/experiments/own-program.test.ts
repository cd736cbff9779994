import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { describeWith, manymips, scratchFolder } from '../support/tools.ts';
import { compare, readCsv } from './support.ts';

const folder = scratchFolder();
const out = join(folder, 'out');
const NAME = '=SUM(1)<b>&.c';
const MARKUP = '</pre></text><script>document.title=1</script><img/src=x>';

describeWith(['mipsel-linux-gnu-gcc', 'chromium'], "a sweep of the user's own program", () => {
  const moods = `args=echo ${MARKUP},time,deadlock,fault`;
  const sweep = (words) => compare(`--out out --no-ideal -n 2 ${words}`, [NAME], { cwd: folder });
  let answer: ReturnType<typeof compare>;
  let results: Record<string, string>[];
  let page: string;
  beforeAll(() => {
    copyFileSync(new URL('fixtures/moods.c', import.meta.url), join(folder, NAME));
    copyFileSync(new URL('fixtures/answer.h', import.meta.url), join(folder, 'answer.h'));
    answer = sweep(`--vary router=ibr5,ibr3 --vary "${moods}"`);
    results = readCsv(join(out, 'results.csv'));
    page = readFileSync(join(out, 'report.html'), 'utf8');
  });

  it('keeps a row for each deadlock and fault, and goes on', () => {
    expect(answer.exit).toBe(0);
    expect(results.map(({ status }) => status).join()).toBe('ok,ok,deadlock,fault,ok,ok,deadlock,fault');
  });

  it('warns of the output that depends on the router, and of no other', () => {
    expect(answer.warnings).toEqual([expect.stringMatching(/output differs.*ibr5 for args=time.*ibr3 for args=time/)]);
  });

  it('keeps names and arguments as text in the CSV', () => {
    expect(results[0]).toMatchObject({ program: `'${NAME}`, args: `echo ${MARKUP}` });
  });

  it('saves each run with settings that rerun it', () => {
    const saved = join(out, 'runs', `${results[1].run}.json`);
    const { cycles } = JSON.parse(manymips(['run', '--json', '--config', saved, NAME, 'time'], { cwd: folder }).stdout);
    expect(String(cycles)).toBe(results[1].cycles);
  });

  it('writes a report in which Chromium finds the plots, and the output as text', () => {
    const flags = ['--headless', '--no-sandbox', '--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND'];
    const url = pathToFileURL(join(out, 'report.html')).href;
    const dom = execFileSync('chromium', [...flags, `--user-data-dir=${join(folder, 'browser')}`, '--dump-dom', url], {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const plots = readdirSync(out).filter((name) => name.endsWith('.svg'));
    expect(plots).toEqual(expect.arrayContaining(['run-time.svg', 'cycle-stacks.svg', 'links-1.svg']));
    expect(dom.match(/<figure>/g)).toHaveLength(plots.length);
    expect(dom).toContain(`<pre class="listing">${MARKUP.replaceAll('<', '&lt;').replaceAll('>', '&gt;')} 41`);
    expect(dom).not.toMatch(/<(script|img|b|link)\b/);
    expect(page).not.toMatch(/\s(src|href)=/);
  });

  it('reuses a run until a header, an input or a setting changes', () => {
    const ranAnew = (words = '') => sweep(`--shard 1/1 --vary router=ibr5 --vary args=time ${words}`).host.ran;
    expect(ranAnew()).toBe(0);
    expect(ranAnew('--set mpi.eagerBytes=0')).toBe(1);
    for (const text of ['one', 'two']) {
      writeFileSync(join(folder, 'data'), text);
      expect(ranAnew('--input data')).toBe(1);
    }
    writeFileSync(join(folder, 'answer.h'), '#define ANSWER 42\n');
    expect(ranAnew()).toBe(1);
  });
});
