import { FRAME_MS } from '../../lib/audio/frame';
import { type Chip, createChip } from '../../lib/chips';
import { hex } from '../../lib/chips/core/register';
import { msToSamples } from '../../lib/dsp/blocks';
import { roundTo } from '../../lib/dsp/levels';
import { addInto } from '../../lib/dsp/mixing';
import { FrameWriter } from '../shared/frame-writer';
import { type Message, irqMessage } from '../shared/message';
import type { Listener, StreamView } from '../shared/stream';
import { Bus } from './bus';
import type { ChipSettings, Wiring } from './form';
import { nameBits } from './readings';

/** On its own clock, this much silence ends a chip's stream: more than a page's gap, yet little to hold a transmitter. */
const SILENCE_MS = 300;
const SILENT_BELOW = 1e-5;

/** Longer than any of the chips' timers, so a chip that has done nothing for this long never will, and its clock can stop. */
const REST_MS = 2000;

interface Outlets {
  irq(msg: Message, summary: string): void;
  audio(frame: Message): void;
  warn(text: string): void;
}

/** One channel's chip, with what a microcontroller and a circuit board would add to it. */
export class Host {
  readonly bus: Bus;
  private readonly chip: Chip;
  private stream?: StreamView<ChipSettings>;
  private writer?: FrameWriter;
  /** The chip's time at which the latest stream's was 0. */
  private zero = 0;
  private activeAt = 0;
  private soundAt = 0;

  /** `cause` is the message whose other properties pass through while there is no stream. */
  constructor(
    private readonly settings: ChipSettings, private readonly wiring: Wiring, private readonly outlets: Outlets,
    private cause: Message,
  ) {
    const { chip, sampleRate, crystalHz, rom } = settings;
    this.chip = createChip(chip, { sampleRate, crystalHz, rom, onIrq: () => this.interrupt(), onWarning: outlets.warn });
    this.bus = new Bus(this.chip, wiring.datasheet, sampleRate);
    for (const transaction of wiring.script) {
      if ('waitMs' in transaction) this.chip.advance(transaction.waitMs);
      else this.chip.transfer(transaction.bytes);
    }
    this.zero = this.activeAt = this.chip.time;
  }

  /** Whether it needs the node's clock. */
  get freeRunning(): boolean {
    return !this.stream && (this.bus.pause > 0 || this.msSince(this.activeAt) < REST_MS);
  }

  wake(cause: Message): void {
    this.cause = cause;
    this.activeAt = this.chip.time;
  }

  /** One frame of the node's own clock. */
  tick(): void {
    const out = this.run(msToSamples(FRAME_MS, this.settings.sampleRate));
    if (out.some((sample) => Math.abs(sample) > SILENT_BELOW)) {
      this.activeAt = this.soundAt = this.chip.time;
      this.writer ??= this.newWriter(Date.now());
    }
    this.writer?.write(this.cause, out);
    if (this.msSince(this.soundAt) >= SILENCE_MS) this.endAudio(false);
  }

  /** While a stream lasts, it is the chip's clock. */
  listenTo(stream: StreamView<ChipSettings>): Listener<ChipSettings> {
    this.endAudio(false);
    this.stream = stream;
    this.zero = this.chip.time - stream.origin;
    this.writer = this.newWriter(Math.round(stream.time + 1000 * stream.origin));
    return {
      push: (samples) => this.writer?.write(stream.msg, this.run(samples.length, samples)),
      end: (cut) => {
        this.wake(stream.msg);
        this.endAudio(cut);
        this.stream = undefined;
      },
    };
  }

  close(): void {
    this.bus.close();
    this.endAudio(true);
  }

  private run(length: number, samples?: Float32Array): Float32Array {
    const { chip, bus, wiring } = this;
    const out = new Float32Array(length);
    for (let at = 0; at < length;) {
      const count = Math.min(length - at, bus.pause || Infinity);
      const pins = samples && wiring.inputs.length
        ? chip.process(Object.fromEntries(wiring.inputs.map((pin) => [pin, samples.subarray(at, at + count)])))
        : chip.advance((1000 * count) / this.settings.sampleRate);
      for (const pin of wiring.outputs) addInto(out.subarray(at, at + count), pins[pin]);
      if (bus.pause) this.activeAt = chip.time;
      bus.elapse(count);
      at += count;
    }
    return out;
  }

  private interrupt(): void {
    const { chip, stream, settings, wiring: { datasheet } } = this;
    const names = settings.readStatus ? datasheet.interruptRegisters : [];
    const words = names.map((name) => [datasheet.registers[name], chip.read(datasheet.registers[name].address)] as const);
    const at = roundTo(chip.time - this.zero, 6);
    const event = {
      type: 'chip', chip: settings.chip, at, ...nameBits(words),
      registers: Object.fromEntries(names.map((name, i) => [name, words[i][1]])),
    };
    this.activeAt = chip.time;
    const msg = irqMessage(stream?.msg ?? this.cause, event, stream ? stream.time + 1000 * at : Date.now());
    this.outlets.irq(msg, words.length ? `IRQ ${hex(words[0][1], words[0][0].bytes)}` : 'IRQ');
  }

  private newWriter(time: number): FrameWriter {
    return new FrameWriter(this.outlets.audio, time, this.settings.sampleRate);
  }

  private endAudio(cut: boolean): void {
    this.writer?.end(this.cause, undefined, cut);
    this.writer = undefined;
  }

  private msSince(seconds: number): number {
    return 1000 * (this.chip.time - seconds);
  }
}
