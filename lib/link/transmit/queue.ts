import type { Packet } from '../packet';
import type { TransmitSettings } from './fields';
import { type Fault, Transmission } from './transmission';

const MAX_WAITING = 64;
const MAX_BYTES = 64 * 2 ** 20;
const REMEMBERED_NAMES = 8192;

const nameOf = ({ stream, time }: Packet): string => `${stream}/${time}`;

/** Decides which streams may be transmitted, and holds them until they have been. */
export class TransmitQueue {
  /** In order of arrival, including the one on the air. */
  readonly waiting: Transmission[] = [];
  /** Of the streams that have had their result: their names and their bare ids, with their starts. */
  private readonly settled = new Map<string, number>();
  private readonly readySince = new WeakMap<Transmission, number>();
  private notBefore = Date.now();

  constructor(
    private readonly settings: TransmitSettings,
    private readonly sampleRate: number,
    private readonly refused: (stream: number, fault: Fault) => void,
  ) {}

  /** What began before now was meant for a gateway that was not listening, and has been kept somewhere since. */
  listenFromNow(): void {
    this.notBefore = Date.now();
  }

  add(packet: Packet, now: number): void {
    if (this.settled.has(nameOf(packet))) return;
    const sameId = this.waiting.filter(({ first }) => first.stream === packet.stream);
    // A small sender may use one id for every stream, or stamp each packet afresh.
    const known = sameId.find(({ first }) => first.time === packet.time) ?? (packet.offset ? sameId.at(-1) : undefined);
    if (!known && packet.offset && this.settled.has(String(packet.stream))) return;
    const transmission = known ?? this.admit(packet, now);
    transmission?.add(packet, now);
    if (this.waiting.reduce((sum, { bytes }) => sum + bytes, 0) > MAX_BYTES) {
      transmission?.fail('queue-full', `the gateway holds at most ${MAX_BYTES / 2 ** 20} MB of audio`);
    }
  }

  /** Fails what has waited too long, and returns the rest of what could go on the air. */
  review(now: number, onAir: Transmission | undefined): Transmission[] {
    const { timeoutSeconds, waitSeconds, keyUpMs, tailMs } = this.settings;
    return this.waiting.filter((transmission) => {
      const ready = transmission.review(now, transmission === onAir);
      if (transmission === onAir) return false;
      if (ready && !this.readySince.has(transmission)) this.readySince.set(transmission, now);
      if (now - (this.readySince.get(transmission) ?? now) > 1000 * waitSeconds) {
        transmission.fail('busy', `the channel was not free within ${waitSeconds} s`);
      }
      // Half a page is worse than none, so one that the time-out would cut is never begun.
      if (Math.max(keyUpMs + transmission.bufferedMs + tailMs, ready ? 0 : now - transmission.firstAt) > 1000 * timeoutSeconds) {
        transmission.fail('time-out', `it is longer than the time-out of ${timeoutSeconds} s`);
      }
      return ready && !transmission.fault;
    });
  }

  remove(transmission: Transmission): void {
    this.waiting.splice(this.waiting.indexOf(transmission), 1);
    this.remember(transmission.first);
  }

  private admit(packet: Packet, now: number): Transmission | undefined {
    const fault = this.objection(packet);
    if (fault) {
      this.remember(packet);
      return void this.refused(packet.stream, fault);
    }
    this.waiting.push(new Transmission(packet, now, this.sampleRate));
    return this.waiting.at(-1);
  }

  private objection({ time }: Packet): Fault | undefined {
    const { maxAgeSeconds } = this.settings;
    const ageSeconds = (Date.now() - time) / 1000;
    if (maxAgeSeconds && Math.abs(ageSeconds) > maxAgeSeconds) {
      const when = `${Math.abs(Math.round(ageSeconds))} s ${ageSeconds > 0 ? 'ago' : 'from now'}`;
      return { reason: 'expired', message: `by the gateway's clock it began ${when}; if it is new, the clocks disagree` };
    }
    // A clock that has been set back must not lock the transmitter out.
    this.notBefore = Math.min(this.notBefore, Date.now());
    if (maxAgeSeconds && time < this.notBefore) return { reason: 'expired', message: 'it began before the gateway was listening' };
    if (this.waiting.length >= MAX_WAITING) return { reason: 'queue-full', message: `${MAX_WAITING} transmissions are already waiting` };
    return undefined;
  }

  private remember(packet: Packet): void {
    this.settled.set(nameOf(packet), packet.time).set(String(packet.stream), packet.time);
    for (const [name, time] of this.settled) {
      if (this.settled.size <= REMEMBERED_NAMES) break;
      this.settled.delete(name);
      // What is forgotten must still not be replayable.
      this.notBefore = Math.max(this.notBefore, time + 1);
    }
  }
}
