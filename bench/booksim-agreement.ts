// `npm run bench:booksim`: every reference row over five seeds. It fails if a figure disagrees.
import { compareWithRow, referenceRows } from './booksim-reference.ts';

const differences: number[] = [];
let disagreements = 0;
for (const row of referenceRows()) {
  const cells = compareWithRow(row).map(({ figure, ours, theirs, agrees }) => {
    const percent = 100 * (ours / theirs - 1);
    differences.push(Math.abs(percent));
    if (!agrees) disagreements++;
    return `${figure} ${percent < 0 ? '' : '+'}${percent.toFixed(1)}%${agrees ? '' : ' DISAGREES'}`;
  });
  console.log(`${row.config.padEnd(44)} ${row.offered}  ${cells.join(', ')}`);
}
differences.sort((a, b) => a - b);
const [median, largest] = [differences[differences.length >> 1], differences[differences.length - 1]];
console.log(`${differences.length - disagreements} of ${differences.length} figures agree.`);
console.log(`The median difference is ${median.toFixed(2)}%, and the largest ${largest.toFixed(1)}%.`);
process.exitCode = disagreements === 0 ? 0 : 1;
