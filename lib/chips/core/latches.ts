import { type Register, unpack } from './register';

/** The last word written to each register, by its fields. */
export class Latches {
  private readonly held = new Map<Register, Readonly<Record<string, number>>>();

  set(register: Register, word: number): void {
    this.held.set(register, unpack(register, word));
  }

  /** A register that has not been written is zero. */
  of<Field extends string>(register: Register<Field>): Readonly<Record<Field, number>> {
    if (!this.held.has(register)) this.set(register, 0);
    return this.held.get(register) as Record<Field, number>;
  }
}
