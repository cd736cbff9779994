// Writes CSV as RFC 4180 has it, for pandas and spreadsheets.
export type Cell = string | number | null | undefined;

const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const SIGNIFICANT_DIGITS = 10;

function field(cell: Cell): string {
  if (typeof cell === 'number') {
    if (!Number.isFinite(cell)) return '';
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(SIGNIFICANT_DIGITS)));
  }
  const given = cell ?? '';
  // A spreadsheet would run text that starts like a formula. The apostrophe tells it that this is text.
  const text = FORMULA_START.test(given) && !NUMBER.test(given) ? `'${given}` : given;
  return /[",;\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A missing value, or a number that is not finite, is an empty field. */
export function csvLines(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(field).join(',')}\n`).join('');
}
