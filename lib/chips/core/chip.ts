import { types } from 'node:util';
import { checkSamples } from '../../audio/frame';
import { checkSampleRate } from '../../audio/sample-rate';
import { CORE_RATE } from '../../dsp/blocks';
import { isRecord, naming, quote, toNumberIn } from '../../settings/values';
import type { Board, Model } from './model';
import { type Datasheet, type Register, bytesOf, checkWord, hex, pack, unpack, wordOf } from './register';

export interface HostOptions {
  /** Of every pin: 8000 to 192000 Hz. */
  readonly sampleRate: number;
  /** The datasheet's crystal by default. */
  readonly crystalHz?: number;
  /** Called inside `process`, within a millisecond of the IRQ line going active. It may read and write registers. */
  onIrq?(): void;
  /** Called with each new entry of `warnings`. */
  onWarning?(text: string): void;
}

const MAX_WARNINGS = 100;
const MAX_ADVANCE_MS = 60_000;

/** A chip as its host sees it: the C-BUS, the IRQ line and the signal pins. */
export class Chip<Input extends string = string, Output extends string = string> {
  private readonly model: Model<Input, Output>;
  private readonly registers: ReadonlyMap<number, readonly [name: string, register: Register]>;
  private readonly warned = new Set<string>();
  private readonly sampleRate: number;
  /** A millisecond of silence, which is also the length of a step. */
  private readonly silence: Float32Array;
  private position = 0;
  private irqSeen = false;
  private running = false;

  constructor(
    private readonly datasheet: Datasheet<Input, Output>, private readonly options: HostOptions,
    build: (board: Board) => Model<Input, Output>,
  ) {
    const nominalHz = datasheet.crystalHz;
    const crystals = { min: nominalHz / 2, max: 1.5 * nominalHz, unit: 'Hz' };
    const crystalHz = naming('crystalHz', () => toNumberIn(options.crystalHz ?? nominalHz, crystals));
    this.sampleRate = checkSampleRate(options.sampleRate);
    this.silence = new Float32Array(Math.floor(this.sampleRate / 1000));
    this.registers = new Map(Object.entries(datasheet.registers).map((entry) => [entry[1].address, entry]));
    const speed = crystalHz / nominalHz;
    const coreRate = Math.round(CORE_RATE * speed);
    this.model = build({
      sampleRate: this.sampleRate, crystalHz, speed, coreRate, warn: (section, text) => this.warn(section, text),
    });
  }

  /** Whether the chip is asking for attention, by pulling its IRQ pin low. */
  get irq(): boolean {
    return this.model.irq;
  }

  /** The chip's time, in seconds. */
  get time(): number {
    return this.position / this.sampleRate;
  }

  /** What the host has done that the datasheet forbids or leaves undefined: the last hundred, each once. */
  get warnings(): string[] {
    return [...this.warned];
  }

  /** Leave out the value for a bare command. */
  write(address: number, value?: number): void {
    if (value !== undefined) checkWord('the value', value, 2);
    const [name, register] = this.find(address, 'write') ?? [];
    if (!register) return;
    if (!register.bytes && value) this.warn(register.section, `${name} takes no data`);
    const word = register.bytes ? checkWord(`the value of ${name}`, value, register.bytes) : 0;
    const reserved = word ^ pack(register, unpack(register, word));
    if (reserved) this.warn(register.section, `bits ${hex(reserved, register.bytes)} of ${name} are reserved and should be 0`);
    this.model.write(register, word);
    this.irqSeen &&= this.irq;
  }

  read(address: number): number {
    const register = this.find(address, 'read')?.[1];
    const word = register ? this.model.read(register) : 0;
    this.irqSeen &&= this.irq;
    return word;
  }

  /** One transaction: the address, then any data, high byte first. Returns the bytes of the reply, if the address has one. */
  transfer(bytes: ArrayLike<number>): Uint8Array {
    if (!(Array.isArray(bytes) || types.isUint8Array(bytes)) || !bytes.length) {
      throw new TypeError(`a transaction is a list of bytes that starts with an address, not ${quote(bytes)}`);
    }
    const [address, ...data] = Array.from({ length: Math.min(bytes.length, 3) }, (_, i) => checkWord(`byte ${i}`, bytes[i], 1));
    const [name, register] = this.find(address) ?? [];
    if (!register) return new Uint8Array(0);
    if (bytes.length > 1 + register.bytes) {
      this.warn(register.section, `${name} has ${register.bytes} data byte(s); the rest were ignored`);
    }
    if (register.access === 'read') return Uint8Array.from(bytesOf(this.read(address), register));
    if (data.length < register.bytes) {
      this.warn(register.section, `${name} needs ${register.bytes} data byte(s); the write was dropped`);
    } else {
      this.write(address, wordOf(data.slice(0, register.bytes)));
    }
    return new Uint8Array(0);
  }

  /** Runs for as long as the inputs last, and returns every output pin in a new array of that length. */
  process(pins: Partial<Record<Input, Float32Array>>): Record<Output, Float32Array> {
    if (!isRecord(pins)) {
      throw new TypeError(`process takes an object of pins, such as { ${this.datasheet.inputs[0]}: samples }, not ${quote(pins)}`);
    }
    const connected = Object.entries(pins).filter(([, samples]) => samples !== undefined)
      .map(([pin, samples]) => this.checkPin(pin, samples));
    const length = connected[0]?.[1].length ?? 0;
    if (connected.some(([, samples]) => samples.length !== length)) throw new RangeError('all input pins must be of one length');
    return this.run(connected, length);
  }

  /** Lets time pass with no input connected. */
  advance(ms: number): Record<Output, Float32Array> {
    const checkedMs = naming('the time to advance', () => toNumberIn(ms, { min: 0, max: MAX_ADVANCE_MS, unit: 'ms' }));
    return this.run([], Math.max(0, Math.ceil((checkedMs * this.sampleRate) / 1000 - 1e-6)));
  }

  private checkPin(pin: string, samples: unknown): [Input, Float32Array] {
    const { title, inputs } = this.datasheet;
    const input = inputs.find((name) => name === pin);
    if (!input) throw new Error(`the ${title} has no input pin ${quote(pin)}; it has ${inputs.join(', ')}`);
    if (!types.isFloat32Array(samples)) throw new TypeError(`pin ${pin} takes a Float32Array, not ${quote(samples)}`);
    return [input, naming(`pin ${pin}`, () => checkSamples(samples))];
  }

  private run(inputs: readonly [Input, Float32Array][], length: number): Record<Output, Float32Array> {
    if (this.running) throw new Error('time cannot be moved from inside onIrq or onWarning');
    const outputs = this.datasheet.outputs.map((pin): [Output, Float32Array] => [pin, new Float32Array(length)]);
    const stepLength = this.silence.length;
    this.running = true;
    try {
      // Steps end on the chip's own milliseconds, so that the order of events does not depend on how the audio is cut.
      for (let at = 0; at < length;) {
        const count = Math.min(length - at, stepLength - (this.position % stepLength));
        const silence = count === stepLength ? this.silence : this.silence.subarray(0, count);
        this.model.run({ inputs: cut(inputs, at, count), outputs: cut(outputs, at, count), silence });
        at += count;
        this.position += count;
        if (this.position % stepLength === 0) this.watchIrq();
      }
    } finally {
      this.running = false;
    }
    return cut(outputs, 0, length);
  }

  private watchIrq(): void {
    const seen = this.irqSeen;
    this.irqSeen = this.irq;
    if (this.irqSeen && !seen) this.options.onIrq?.();
  }

  private find(address: number, access?: Register['access']): readonly [string, Register] | undefined {
    const entry = this.registers.get(checkWord('the address', address, 1));
    if (!entry) this.warn(this.datasheet.addressSection, `address ${hex(address)} is reserved or unused`);
    else if (access && entry[1].access !== access) this.warn(entry[1].section, `${entry[0]} is ${entry[1].access}-only`);
    else return entry;
  }

  private warn(section: string, text: string): void {
    const warning = `${this.datasheet.title} section ${section}: ${text}`;
    if (this.warned.has(warning)) return;
    if (this.warned.size === MAX_WARNINGS) this.warned.delete(this.warnings[0]);
    this.warned.add(warning);
    this.options.onWarning?.(warning);
  }
}

function cut<Pin extends string>(pins: readonly [Pin, Float32Array][], at: number, count: number): Record<Pin, Float32Array> {
  const parts = {} as Record<Pin, Float32Array>;
  for (const [pin, samples] of pins) parts[pin] = count === samples.length ? samples : samples.subarray(at, at + count);
  return parts;
}
