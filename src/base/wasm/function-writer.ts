import { ByteBuffer, type Bytes, type Signature, Type, unsignedLeb, vector } from './encoding.ts';
import { type Cell, type Expression, type I32, type Place, storeCode } from './expressions.ts';

const enum Opcode {
  Unreachable = 0x00,
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Branch = 0x0c,
  BranchIf = 0x0d,
  BranchTable = 0x0e,
  Return = 0x0f,
  ReturnCallIndirect = 0x13,
  LocalGet = 0x20,
  LocalSet = 0x21,
}
const NO_RESULT = 0x40;

export interface Local<T extends Type = Type.I32> extends Expression<T> {
  readonly index: number;
}

/** The end of a block, or the start of a loop. */
export interface Label {
  readonly depth: number;
}

function localAt<T extends Type>(type: T, index: number): Local<T> {
  return { type, code: [Opcode.LocalGet, unsignedLeb(index)], constant: undefined, index };
}

/** Writes the statements of one WebAssembly function, whose parameters are all integers. */
export class FunctionWriter {
  readonly parameters: Local[];
  private readonly localTypes: Type[] = [];
  private readonly code: ByteBuffer = new ByteBuffer();
  private depth: number = 0;

  constructor(signature: Signature) {
    this.parameters = signature.parameters.map((_, index) => localAt(Type.I32, index));
  }

  local<T extends Type>(type: T): Local<T> {
    return localAt(type, this.parameters.length + this.localTypes.push(type) - 1);
  }

  /** A new local that starts with `value`. */
  variable<T extends Type>(value: Expression<T>): Local<T> {
    const local = this.local(value.type);
    this.set(local, value);
    return local;
  }

  set<T extends Type>(local: Local<T>, value: Expression<T>): void {
    this.emit(value.code, Opcode.LocalSet, unsignedLeb(local.index));
  }

  store<T extends Type>(cell: Cell<T>, place: Place, value: Expression<T>): void {
    this.emit(storeCode(cell, place, value));
  }

  block(body: (end: Label) => void): void {
    body(this.open(Opcode.Block));
    this.close();
  }

  loop(body: (start: Label) => void): void {
    body(this.open(Opcode.Loop));
    this.close();
  }

  when(condition: I32, body: () => void, otherwise?: () => void): void {
    if (condition.constant !== undefined) {
      (condition.constant === 0 ? otherwise : body)?.();
      return;
    }
    this.emit(condition.code);
    this.open(Opcode.If);
    body();
    if (otherwise !== undefined) {
      this.emit(Opcode.Else);
      otherwise();
    }
    this.close();
  }

  /** Runs the case for `items[index]`. Each case must end with a branch. */
  switch<Item>(index: I32, items: readonly Item[], writeCase: (item: Item) => void): void {
    for (let i = 0; i < items.length; i++) this.open(Opcode.Block);
    this.emit(index.code, Opcode.BranchTable, vector(items.map((_, position) => unsignedLeb(position))), 0);
    for (const item of items) {
      this.close();
      writeCase(item);
    }
  }

  branch(label: Label): void {
    this.emit(Opcode.Branch, unsignedLeb(this.depth - label.depth));
  }

  branchIf(condition: I32, label: Label): void {
    this.emit(condition.code, Opcode.BranchIf, unsignedLeb(this.depth - label.depth));
  }

  return(value?: I32): void {
    this.emit(value?.code ?? [], Opcode.Return);
  }

  /**
   * Hands over to the table's function at `slot`, with the present values of the parameters. This function must be its
   * module's first, since the other is taken to have the first type.
   */
  tailCallSibling(slot: I32): void {
    this.emit(
      this.parameters.map(({ code }) => code),
      slot.code,
      Opcode.ReturnCallIndirect,
      0,
      0,
    );
  }

  /** The function's body. Every path must have ended with `return`. */
  finish(): Bytes {
    return [vector(this.localTypes.map((type) => [1, type])), this.code.bytes, Opcode.Unreachable, Opcode.End];
  }

  private emit(...bytes: Bytes[]): void {
    this.code.append(bytes);
  }

  private open(opcode: Opcode): Label {
    this.emit(opcode, NO_RESULT);
    return { depth: ++this.depth };
  }

  private close(): void {
    this.emit(Opcode.End);
    this.depth--;
  }
}
