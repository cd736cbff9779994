import { describe, expect, it } from 'vitest';
import { readArguments } from '../../src/toolchain/arguments.ts';
import { installHint } from '../../src/toolchain/install-hint.ts';

const read = (line) => readArguments(line.split(' '));

describe("a compiler's command line", () => {
  it('tells files from the values of options', () => {
    const { inputs, preprocessor } = read('-o out.cpp a.c -I include -DN=4 -MF a.f b.o -std=c99 -Wall lib.a');
    expect(inputs).toEqual(['a.c', 'b.o', 'lib.a']);
    expect(preprocessor).toEqual(['-I', 'include', '-DN=4', '-std=c99']);
  });

  it.each([
    ['a.c', 'program'],
    ['-MD a.c', 'program'],
    ['-c a.c', 'object'],
    ['-S a.c', 'object'],
    ['-E -c a.c', 'text'],
    ['-MM a.c', 'text'],
  ])('"%s" stops at the %s', (line, goal) => {
    expect(read(line).goal).toBe(goal);
  });

  it("drops the host's flags and the libraries that the runtime holds, and keeps the order of the rest", () => {
    const line = '-O3 -march=native -mavx2 -fPIC a.c -pthread -L. -lmine -lm -l rt -march=mips32 -funknown';
    expect(read(line).passed.join(' ')).toBe('-O3 a.c -L. -lmine -march=mips32 -funknown');
  });

  it.each([
    ['a.cpp', /C\+\+/],
    ['a.C', /C\+\+/],
    ['-x c++ a.c', /C\+\+/],
    ['a.F90', /Fortran/],
    ['a.c -fopenmp', /OpenMP/],
    ['a.c -msoft-float', /hard float/],
    ['a.c -shared', /statically/],
    ['a.c -o', /needs a value/],
  ])('refuses "%s" by name', (line, reason) => {
    expect(() => read(line)).toThrow(reason);
  });
});

describe('the line that installs a compiler', () => {
  it.each([
    ['darwin', '', /^brew /],
    ['win32', '', /^winget /],
    ['linux', 'VERSION_ID="12"\nID=debian\n', /apt install gcc-mipsel-linux-gnu/],
    ['linux', 'ID=linuxmint\nID_LIKE="ubuntu debian"\n', /apt install/],
    ['linux', 'ID=fedora\n', /dnf install clang lld/],
    ['linux', 'ID="rocky"\nID_LIKE="rhel centos fedora"\n', /conda/],
    ['freebsd', '', /conda/],
  ])('suits %s with %j', (platform, osRelease, command) => {
    expect(installHint(platform, osRelease)).toMatch(command);
  });
});
