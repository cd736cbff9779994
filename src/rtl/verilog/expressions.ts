// Values as Verilog expressions. The operands of every operator have one width, so Verilog's rules for widening never
// come into play.
import { type Memory, MemoryRead } from '../graph/signals.ts';
import type { Operation, Value } from '../graph/value.ts';

const INFIX: Partial<Record<Operation, string>> = {
  and: '&',
  or: '|',
  xor: '^',
  add: '+',
  sub: '-',
  mul: '*',
  shl: '<<',
  shr: '>>',
  eq: '==',
  lt: '<',
};
const NEGATED: Partial<Record<Operation, string>> = { eq: '!=', lt: '>=' };
const PREFIX: Partial<Record<Operation, string>> = { not: '~', any: '|', parity: '^' };
const ASSOCIATIVE: readonly Operation[] = ['and', 'or', 'xor', 'add'];
/** Tools limit the length of one number. */
const MOST_LITERAL_BITS = 1024;

export function literal(bits: bigint, width: number): string {
  if (width > MOST_LITERAL_BITS) {
    const low = literal(BigInt.asUintN(MOST_LITERAL_BITS, bits), MOST_LITERAL_BITS);
    return `{${literal(bits >> BigInt(MOST_LITERAL_BITS), width - MOST_LITERAL_BITS)}, ${low}}`;
  }
  if (width === 1) return `1'b${bits}`;
  return bits < 64n ? `${width}'d${bits}` : `${width}'h${bits.toString(16)}`;
}

/** What follows `wire` or `reg`, with a space after it. */
export function range(width: number): string {
  return width === 1 ? '' : `[${width - 1}:0] `;
}

export function part(name: string, low: number, width: number): string {
  return width === 1 ? `${name}[${low}]` : `${name}[${low + width - 1}:${low}]`;
}

export class Expressions {
  /** For each name, the set of its bits that have been read. */
  readonly read: Map<string, bigint> = new Map();

  /** Whatever has a name is written as that. Anything that is sliced must have one. */
  constructor(private readonly names: ReadonlyMap<Value | Memory, string>) {}

  /** For a place where no operator stands beside it. */
  whole(value: Value): string {
    const name = this.names.get(value);
    return name === undefined ? this.definition(value) : this.bitsOf(name, 0, value.width, name);
  }

  /** Some bits of a value that has a name. */
  slice(value: Value, low: number, width: number): string {
    const name = this.names.get(value) as string;
    return this.bitsOf(name, low, width, width === value.width ? name : part(name, low, width));
  }

  /** What a value is computed from, whether it has a name or not. */
  definition(value: Value): string {
    const { operation, operands, width, detail } = value;
    const [a, b, c] = operands;
    if (value instanceof MemoryRead) return this.memoryRead(value.memory, a);
    if (operation === 'constant') return literal(detail, width);
    if (operation === 'slice') return this.slice(a, Number(detail), width);
    if (operation === 'concat') return `{${operands.map((operand) => this.whole(operand)).join(', ')}}`;
    if (operation === 'repeat') return `{${width / a.width}{${this.whole(a)}}}`;
    if (operation === 'ltSigned') return `$signed(${this.whole(a)}) < $signed(${this.whole(b)})`;
    // Within a larger expression, one unsigned operand would make the shift a logical one.
    if (operation === 'sar') return `$unsigned($signed(${this.whole(a)}) >>> ${this.amount(b)})`;
    if (operation === 'shl' || operation === 'shr') return `${this.operand(a)} ${INFIX[operation]} ${this.amount(b)}`;
    if (operation === 'mux') return `${this.operand(a)} ? ${this.operand(b)} : ${this.operand(c, 'mux')}`;
    if (this.isNegatedComparison(value)) return this.infix(a, NEGATED[a.operation]);
    if (operation in PREFIX) return `${PREFIX[operation]}${this.primary(a)}`;
    return this.infix(value, INFIX[operation]);
  }

  /** The test that an address has a word. */
  exists({ words, addressBits }: Memory, address: Value): string {
    return `${this.operand(address)} < ${literal(BigInt(words), addressBits)}`;
  }

  private memoryRead(memory: Memory, address: Value): string {
    const name = this.names.get(memory) as string;
    const word = this.bitsOf(name, 0, memory.width, `${name}[${this.whole(address)}]`);
    return memory.hasGap ? `(${this.exists(memory, address)} ? ${word} : ${literal(0n, memory.width)})` : word;
  }

  private bitsOf(name: string, low: number, width: number, text: string): string {
    this.read.set(name, (this.read.get(name) ?? 0n) | (BigInt.asUintN(width, -1n) << BigInt(low)));
    return text;
  }

  private isNegatedComparison({ operation, operands }: Value): boolean {
    return operation === 'not' && operands[0].operation in NEGATED && !this.names.has(operands[0]);
  }

  private infix({ operation, operands: [a, b] }: Value, symbol: string | undefined): string {
    return `${this.operand(a, ASSOCIATIVE.includes(operation) ? operation : undefined)} ${symbol} ${this.operand(b)}`;
  }

  private amount(value: Value): string {
    return value.operation === 'constant' && value.detail < 2n ** 31n ? `${value.detail}` : this.operand(value);
  }

  /** In brackets, unless it binds tightly or is one more of the operation `chained`. */
  private operand(value: Value, chained?: Operation): string {
    const isInversion = value.operation === 'not' && !this.isNegatedComparison(value);
    return isInversion || value.operation === chained ? this.whole(value) : this.primary(value);
  }

  private primary(value: Value): string {
    const { operation } = value;
    const hasOperator = operation in INFIX || operation in PREFIX || operation === 'mux' || operation === 'ltSigned';
    return hasOperator && !this.names.has(value) ? `(${this.whole(value)})` : this.whole(value);
  }
}
