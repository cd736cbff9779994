// The versions of stored files. docs/formats.md lists them.
import { InputError, quote } from './errors.ts';

/** That of every table, and list of routes. */
const TABLE_SCHEMA = 1;

/** Refuses a version that is not from 1 to `newest`. A file that gives none is of version 1. */
export function requireSchema(what: string, given: unknown, newest: number): void {
  const version = Number(given ?? 1);
  if (Number.isInteger(version) && version >= 1 && version <= newest) return;
  throw new InputError(`${what} has schema ${quote(given)}, and this manymips reads ${newest}. Upgrade manymips.`);
}

/** A table gives its version, if at all, in a first line such as "# schema: 2". */
export function requireTableSchema(what: string, path: string, start: string): void {
  requireSchema(`${what} ${quote(path)}`, /^"?# ?schema: ?(\d+)/i.exec(start)?.[1], TABLE_SCHEMA);
}
