import { msToSamples } from '../../dsp/blocks';
import { Blocker, History } from '../../dsp/buffers';
import { dbToAmplitude, meanOf } from '../../dsp/levels';
import { BREAK_SAMPLES, MARGIN, MAX_ENVELOPE_SAMPLES, STEP, edgeOf, envelopeOf, meanBetween } from './envelope';
import type { DtmfDecodeSettings } from './fields';
import { type Inspection, inspect } from './inspection';
import { SIGHTING_SAMPLES, type TonePair, sightKey } from './sighting';
import { MAX_LEAD, isKey } from './verdict';

/** One press of a key. Positions are in samples. */
export interface Press {
  seen: Inspection;
  /** Of its envelope. */
  level: number;
  readonly start: number;
  /** Moves on while the key is down. */
  end: number;
  down: boolean;
  /** As far as it or its echo has been heard. */
  heardUntil: number;
}

export interface PressListener {
  /** A key has been down for long enough. */
  pressed?(press: Press): void;
  /** A block has been analysed. */
  advanced?(): void;
}

const HOP = SIGHTING_SAMPLES / 2;

/** A sighting is followed up this many hops later, when a short key is over and a long one has shown itself. */
const WAIT_HOPS = 2;

/** The furthest back that a press can be found to have begun. */
export const LOOK_BACK_SAMPLES = MAX_ENVELOPE_SAMPLES;

/** The same key at under half the level is an echo if it comes this soon. */
const ECHO_SAMPLES = msToSamples(250);

/** So is any key that is 20 dB down. */
const CROSSTALK = 0.1;

/** A weaker tone that carries on for longer than this is the key itself, faded. */
const FADE_SAMPLES = msToSamples(110);

/** A keypad's contacts bounce: the key comes weakly, breaks for up to this long, and comes again. */
const BOUNCE_SAMPLES = msToSamples(45);

/** Enough to know the echo of a quick key after the next two. */
const REMEMBERED = 3;

/** Finds key presses, and follows each until it ends. */
export class PressFinder {
  /** The newest first. */
  readonly recent: Press[] = [];
  private readonly history = new History(LOOK_BACK_SAMPLES);
  private readonly blocker = new Blocker(HOP, (block) => this.analyse(block));
  private readonly sightings: (TonePair | undefined)[] = Array.from({ length: WAIT_HOPS }, () => undefined);
  private readonly floor: number;
  private readonly shortest: number;
  private unreported?: Press;
  /** Samples analysed. */
  position = 0;

  constructor(private readonly settings: Pick<DtmfDecodeSettings, 'floorDb' | 'minToneMs'>, private readonly listener: PressListener) {
    this.floor = dbToAmplitude(settings.floorDb);
    this.shortest = msToSamples(settings.minToneMs);
  }

  push(samples: Float32Array): void {
    this.blocker.push(samples);
  }

  /** Follows the stream with silence until everything in it has been judged. */
  end(): void {
    const rest = this.blocker.drain();
    const padded = new Float32Array((WAIT_HOPS + 2) * HOP).fill(meanOf(this.latest(SIGHTING_SAMPLES)));
    padded.set(rest);
    this.blocker.push(padded);
  }

  private latest(count: number): Float32Array {
    return this.history.slice(this.history.end - count, this.history.end);
  }

  private analyse(block: Float32Array): void {
    // Starting from the first block's mean keeps DC from being a click.
    if (!this.position) this.history.append(new Float32Array(LOOK_BACK_SAMPLES).fill(meanOf(block)));
    this.history.append(block);
    this.position += HOP;
    const slot = (this.position / HOP) % WAIT_HOPS;
    const due = this.sightings[slot];
    this.sightings[slot] = sightKey(this.latest(SIGHTING_SAMPLES), this.floor);

    const last = this.recent[0] as Press | undefined;
    if (last?.down) this.follow(last);
    const centre = this.position - WAIT_HOPS * HOP - SIGHTING_SAMPLES / 2;
    if (due && !(last && centre < last.end)) this.examine(due, centre);
    if (this.unreported && this.unreported.end - this.unreported.start >= this.shortest) {
      this.listener.pressed?.(this.unreported);
      this.unreported = undefined;
    }
    this.listener.advanced?.();
  }

  private follow(press: Press): void {
    const span = Math.min(LOOK_BACK_SAMPLES, this.position - press.end + MARGIN + STEP / 2);
    const envelope = envelopeOf(this.latest(span), press.seen);
    press.end += STEP * edgeOf(envelope, 0, 1, press.level);
    press.heardUntil = press.end;
    press.down = this.position - MARGIN - press.end < 2 * BREAK_SAMPLES;
  }

  private examine(sighted: TonePair, centre: number): void {
    const samples = this.latest(LOOK_BACK_SAMPLES);
    const envelope = envelopeOf(samples, sighted);
    const origin = this.position - LOOK_BACK_SAMPLES;
    const middle = Math.round((centre - origin - MARGIN) / STEP);
    let seed = middle;
    for (let point = middle - 4; point <= middle + 4; point++) if (envelope[point] > envelope[seed]) seed = point;
    // The level places the edges, and the edges say where to measure the level.
    let [first, last, level] = [seed - 4, seed + 4, 0];
    for (let pass = 0; pass < 2; pass++) {
      level = meanBetween(envelope, Math.min(seed, first + 2), Math.max(seed, last - 2));
      [first, last] = [edgeOf(envelope, seed, -1, level), edgeOf(envelope, seed, 1, level)];
    }
    const [from, to] = [MARGIN + STEP * (first - 0.5), MARGIN + STEP * (last + 0.5)];
    if (to - from < msToSamples(27)) return;
    const lead = meanBetween(envelope, first - 7, first - 3) / level;
    if (lead > MAX_LEAD) return;
    const trail = last + 7 < envelope.length ? meanBetween(envelope, last + 3, last + 7) / level : undefined;
    const seen = inspect(samples.subarray(from, to), samples.subarray(0, from), sighted);
    const found: Press = { seen, level, start: Math.max(0, origin + from), end: origin + to, heardUntil: origin + to, down: true };
    const previous = this.recent[0] as Press | undefined;
    const inRow = !!previous && found.start - previous.end < ECHO_SAMPLES && Math.abs(Math.log2(level / previous.level)) < 1;
    if (this.continues(found) || seen.levelDb < this.settings.floorDb || !isKey(seen, { lead, trail, inRow })) return;
    if (previous) previous.down = false;
    this.recent.length = Math.min(REMEMBERED, this.recent.unshift(found));
    this.unreported = found;
  }

  /** Whether what was found is more of a press already known, which then takes it in. */
  private continues(found: Press): boolean {
    const last = this.recent[0] as Press | undefined;
    const same = this.recent.find((press) => press.seen.key === found.seen.key);
    if (last && same !== last && found.level < CROSSTALK * last.level && found.start - last.heardUntil < ECHO_SAMPLES) return true;
    if (!same) return false;
    const gap = found.start - same.end;
    const weaker = found.level < same.level / 2;
    const joins = gap < BREAK_SAMPLES || (gap < BOUNCE_SAMPLES && found.level > 1.6 * same.level);
    if (same === last && joins && (!weaker || found.end - same.end > FADE_SAMPLES)) {
      Object.assign(same, { ...found, start: same.start });
      return true;
    }
    if (!weaker || gap > ECHO_SAMPLES) return false;
    same.heardUntil = Math.max(same.heardUntil, found.end);
    return true;
  }
}
