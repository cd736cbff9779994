// BookSim's anynet listing: lines such as "router 0 node 0 node 1 router 1 5". A number after a router is the delay of
// the link to it, in that direction only.
import { didYouMean, InputError, quote } from '../base/errors.ts';
import { withOrigin } from '../base/lists.ts';
import type { GivenSettings } from '../base/settings.ts';
import { forEachLine, lineError, type TextFile } from './lines.ts';

const PART = /\s*(router|node)\s+(\d{1,9})(?:\s+(\d{1,9}))?(?=\s|$)/iy;

interface Part {
  readonly isNode: boolean;
  readonly id: number;
  readonly cycles: number;
}

export function isAnynet(text: string): boolean {
  return /^[^\S\n]*(router|node)[^\S\n]+\d+[^\S\n]+(router|node)\b/im.test(text);
}

class Listing {
  private readonly links: Map<string, { link: number[]; line: number }> = new Map();
  private readonly nodes: Map<number, { router: number; line: number }> = new Map();
  private line: number = 0;

  constructor(private readonly file: TextFile) {}

  read(text: string): void {
    this.line++;
    const [head, ...rest] = this.partsOf(text.replace(/(#|\/\/).*/, '').trim());
    for (const part of rest) {
      if (head.isNode && part.isNode)
        throw this.error(`it joins node ${head.id} to node ${part.id}. Join it to a router`);
      if (head.isNode) this.attach(head.id, part.id, part.cycles);
      else if (part.isNode) this.attach(part.id, head.id, part.cycles);
      else this.join(head.id, part.id, part.cycles);
    }
  }

  settings(): GivenSettings {
    const { what, path: file } = this.file;
    if (this.nodes.size === 0)
      throw new InputError(`${what} ${quote(file)} has no nodes. Add some, as in "router 0 node 0".`);
    const nodes = [...this.nodes].sort(([a], [b]) => a - b);
    const gap = nodes.findIndex(([node], index) => node !== index);
    if (gap >= 0) {
      const [node, { line }] = nodes[gap];
      throw lineError(
        this.file,
        line,
        `node ${node} is unknown, as there is no node ${gap}. Number the nodes from 0, with no gap`,
      );
    }
    const links = [...this.links.values()];
    return {
      'topology.links': withOrigin(
        links.map(({ link }) => link),
        { file, lines: links.map(({ line }) => line) },
      ),
      'topology.nodes': withOrigin(
        nodes.map(([, { router }]) => router),
        { file, lines: nodes.map(([, { line }]) => line) },
      ),
    };
  }

  private partsOf(text: string): Part[] {
    const parts: Part[] = [];
    for (PART.lastIndex = 0; PART.lastIndex < text.length; ) {
      const start = PART.lastIndex;
      const [, kind, id, cycles = '1'] = PART.exec(text) ?? [];
      if (kind === undefined) {
        const rest = text.slice(start).trim();
        const guess = didYouMean(rest.replace(/^(router|node)\b.*|\s.*/i, ''), ['router', 'node']);
        throw this.error(`${quote(rest)} is not understood.${guess} Write "router N" or "node N"`);
      }
      parts.push({ isNode: kind.toLowerCase() === 'node', id: Number(id), cycles: Number(cycles) });
    }
    return parts;
  }

  private attach(node: number, router: number, cycles: number): void {
    const earlier = this.nodes.get(node) ?? { router, line: this.line };
    if (earlier.router !== router) {
      throw this.error(
        `node ${node} is already at router ${earlier.router}, in line ${earlier.line}. Give it one router`,
      );
    }
    if (cycles !== 1)
      throw this.error(
        `the link of node ${node} cannot take ${cycles} cycles: a node's always takes 1. Remove the number`,
      );
    this.nodes.set(node, earlier);
  }

  private join(from: number, to: number, cycles: number): void {
    const key = `${Math.min(from, to)}-${Math.max(from, to)}`;
    const entry = this.links.get(key) ?? { link: [from, to, 1, 1], line: this.line };
    entry.link[entry.link[0] === from ? 2 : 3] = cycles;
    this.links.set(key, entry);
  }

  private error(reason: string): InputError {
    return lineError(this.file, this.line, reason);
  }
}

export function readAnynet(file: TextFile): GivenSettings {
  const listing = new Listing(file);
  forEachLine(file, (line) => listing.read(line));
  return listing.settings();
}
