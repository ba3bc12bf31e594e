import { FRAME_MS } from '../../audio/frame';
import { msToSamples } from '../../dsp/blocks';
import { roundTo } from '../../dsp/levels';
import { messageOf } from '../../settings/values';
import type { Packet } from '../packet';
import type { Keyer, OutputPort } from '../ports/port';
import { type FailureReason, type TransmissionResult, failure } from '../reports';
import type { TransmitSettings } from './fields';
import { TransmitQueue } from './queue';
import type { Fault, Transmission } from './transmission';

/** Between transmissions, and after the channel clears: long enough for squelches to close, and to outlast a fade. */
const REST_MS = 250;

/** Frames that are overdue are written at once, up to this. AllStarLink throws away a queue of more than 500 ms. */
const MAX_CATCH_UP_MS = 400;

export interface TransmitterHost {
  readonly output: Pick<OutputPort, 'sampleRate' | 'write' | 'end'>;
  readonly keyer: Pick<Keyer, 'set'>;
  /** Whether someone else is on the channel. */
  busy(): boolean;
  /** What would make keying pointless or unsafe. */
  obstacle(): Fault | undefined;
  result(result: TransmissionResult): void;
}

interface Turn {
  readonly transmission: Transmission;
  readonly began: number;
  phase: 'keying' | 'key-up' | 'audio' | 'tail' | 'unkeying';
  /** When the next frame is due. */
  due: number;
  frames: number;
  /** The frames of silence left in the key-up delay or the tail. */
  silentFrames: number;
}

/** The frame with this number. At 11025 Hz they are not all of one length. */
export function silentFrame(index: number, sampleRate: number): Float32Array {
  return new Float32Array(msToSamples((index + 1) * FRAME_MS, sampleRate) - msToSamples(index * FRAME_MS, sampleRate));
}

/**
 * Puts one stream at a time on the air: keying, key-up, audio, tail, unkeying. Whatever goes wrong sets the transmission's
 * fault, and the only way out of a turn is through unkeying. It has no timer: `tick` is called every few milliseconds.
 */
export class Transmitter {
  readonly queue: TransmitQueue;
  private turn?: Turn;
  /** Unset from the end of a turn until the next tick. */
  private restUntil?: number = 0;
  private clearFrom = 0;

  constructor(private readonly settings: TransmitSettings, private readonly host: TransmitterHost) {
    const refused = (stream: number, { reason, message }: Fault): void => host.result(failure(stream, reason, message));
    this.queue = new TransmitQueue(settings, host.output.sampleRate, refused);
  }

  get keyed(): boolean {
    return this.turn !== undefined;
  }

  receive(packet: Packet, now: number): void {
    this.queue.add(packet, now);
  }

  /** Unkeys, and fails everything that is waiting. */
  abort(reason: FailureReason, message: string): void {
    for (const transmission of this.queue.waiting) if (!this.hasGoneOut(transmission)) transmission.fail(reason, message);
    if (this.turn) this.unkey(this.turn);
    this.dropFailed();
  }

  tick(now: number): void {
    const ready = this.queue.review(now, this.turn?.transmission);
    if (this.turn) {
      this.carryOn(this.turn, now);
    } else {
      this.restUntil ??= now + REST_MS;
      if (this.host.busy()) this.clearFrom = now + REST_MS;
      const next = now >= this.restUntil && ready.find((transmission) => now >= this.clearFrom || !this.waitsForClear(transmission));
      if (next) this.key(next, now);
    }
    this.dropFailed();
  }

  private waitsForClear({ relayed }: Transmission): boolean {
    return this.settings.waitForClear === 'all' || (this.settings.waitForClear === 'pages' && !relayed);
  }

  /** Reporting it as failed would have it sent again. */
  private hasGoneOut(transmission: Transmission): boolean {
    return transmission === this.turn?.transmission && this.turn.phase === 'unkeying';
  }

  private key(transmission: Transmission, now: number): void {
    const obstacle = this.host.obstacle();
    if (obstacle) return transmission.fail(obstacle.reason, obstacle.message);
    const silentFrames = Math.ceil((transmission.live ? this.settings.liveKeyUpMs : this.settings.keyUpMs) / FRAME_MS);
    const turn: Turn = (this.turn = { transmission, began: now, phase: 'keying', due: NaN, frames: 0, silentFrames });
    this.setKey(true, turn).then(() => {
      if (turn.phase === 'keying') turn.phase = 'key-up';
    }, () => this.unkey(turn));
  }

  private carryOn(turn: Turn, now: number): void {
    const { transmission } = turn;
    if (turn.phase === 'unkeying') return;
    const obstacle = this.host.obstacle();
    if (obstacle) transmission.fail(obstacle.reason, obstacle.message);
    if (now - turn.began >= 1000 * this.settings.timeoutSeconds) {
      if (turn.phase === 'tail') return this.unkey(turn);
      transmission.fail('time-out', `it reached the time-out of ${this.settings.timeoutSeconds} s`);
    }
    try {
      if (!transmission.fault && turn.phase !== 'keying') this.play(turn, now);
    } catch (error) {
      transmission.fail('output', messageOf(error));
    }
    if (transmission.fault) this.unkey(turn);
  }

  private play(turn: Turn, now: number): void {
    const { output } = this.host;
    const { transmission } = turn;
    if (now - turn.due > MAX_CATCH_UP_MS && turn.phase === 'audio') transmission.gap += msToSamples(now - turn.due, output.sampleRate);
    if (!(now - turn.due <= MAX_CATCH_UP_MS)) turn.due = now;
    for (; turn.due <= now; turn.due += FRAME_MS) {
      if (turn.phase === 'key-up' && !turn.silentFrames) turn.phase = 'audio';
      if (turn.phase === 'audio' && transmission.finished) {
        turn.phase = 'tail';
        turn.silentFrames = Math.ceil(this.settings.tailMs / FRAME_MS);
      }
      if (turn.phase === 'tail' && !turn.silentFrames) return this.unkey(turn);
      const frame = silentFrame(turn.frames++, output.sampleRate);
      if (turn.phase === 'audio') transmission.read(frame);
      else turn.silentFrames--;
      output.write(frame);
    }
  }

  private unkey(turn: Turn): void {
    if (turn.phase === 'unkeying') return;
    turn.phase = 'unkeying';
    const settle = (): void => {
      this.turn = undefined;
      this.restUntil = undefined;
      this.settle(turn.transmission);
    };
    this.setKey(false, turn).then(settle, settle);
    try {
      this.host.output.end?.();
    } catch (error) {
      turn.transmission.fail('output', messageOf(error));
    }
  }

  private async setKey(on: boolean, { transmission }: Turn): Promise<void> {
    try {
      await this.host.keyer.set(on);
    } catch (error) {
      transmission.fail('ptt', `${on ? 'keying' : 'unkeying'} failed: ${messageOf(error)}`);
      throw error;
    }
  }

  private dropFailed(): void {
    const failed = this.queue.waiting.filter((transmission) => transmission.fault && transmission !== this.turn?.transmission);
    for (const transmission of failed) this.settle(transmission);
  }

  private settle(transmission: Transmission): void {
    const { first: { stream }, fault, sent, gap } = transmission;
    const { sampleRate } = this.host.output;
    this.queue.remove(transmission);
    const seconds = roundTo(sent / sampleRate, 3);
    this.host.result(fault
      ? { ...failure(stream, fault.reason, fault.message), seconds }
      : { type: 'transmission', state: 'sent', stream, seconds, gapMs: Math.round((1000 * gap) / sampleRate) });
  }
}
