import type { Register } from './register';

/** What a chip is built into. */
export interface Board {
  readonly sampleRate: number;
  readonly crystalHz: number;
  /** The crystal over the datasheet's: frequencies are multiplied by this, and times divided. */
  readonly speed: number;
  /** The rate at which the core's blocks must run to be that much faster too. */
  readonly coreRate: number;
  /** The host has done something that this section of the datasheet forbids or leaves undefined. */
  warn(section: string, text: string): void;
}

/** One short step of time. An input that is not connected is missing, and the outputs come filled with silence. */
export interface Step<Input extends string, Output extends string> {
  readonly inputs: Partial<Record<Input, Float32Array>>;
  readonly outputs: Record<Output, Float32Array>;
  /** Stands in for an input that rests at the bias voltage. */
  readonly silence: Float32Array;
}

/** A chip's behaviour. The bus has already checked each address and value. */
export interface Model<Input extends string = string, Output extends string = string> {
  readonly irq: boolean;
  write(register: Register, word: number): void;
  read(register: Register): number;
  run(step: Step<Input, Output>): void;
}

/** For a chip whose reset command is the same as switching it on. */
export function resetBy<Input extends string, Output extends string>(
  reset: Register, build: () => Model<Input, Output>,
): Model<Input, Output> {
  let model = build();
  return {
    get irq() {
      return model.irq;
    },
    write: (register, word) => (register === reset ? void (model = build()) : model.write(register, word)),
    read: (register) => model.read(register),
    run: (step) => model.run(step),
  };
}
