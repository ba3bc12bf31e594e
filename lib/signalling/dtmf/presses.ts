import { msToSamples } from '../../dsp/blocks';
import { Blocker, History } from '../../dsp/buffers';
import { dbToAmplitude, meanOf } from '../../dsp/levels';
import { BREAK_SAMPLES, MARGIN, MAX_ENVELOPE_SAMPLES, STEP, edgeOf, envelopeOf, meanBetween } from './envelope';
import type { DtmfDecodeSettings } from './fields';
import { type Inspection, inspect } from './inspection';
import { SIGHTING_SAMPLES, type TonePair, sightKey } from './sighting';
import { SHORTEST_KEY_MS } from './table';
import { isKey } from './verdict';

/** One press of a key. Positions are in samples. */
export interface Press {
  seen: Inspection;
  /** Of its envelope. */
  level: number;
  readonly start: number;
  /** Moves on while the key is down. */
  end: number;
  down: boolean;
  /** As far as it has sounded without a break, at any level. */
  unbrokenUntil: number;
  /** As far as it or its echo has been heard. */
  heardUntil: number;
}

interface PressListener {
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

/** In a fade or an echo, the level within 24 ms of a sighting counts, and not that of the louder part before it. */
const LEVEL_POINTS = 12;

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
  private lostFrom = 0;
  private lostTo = 0;
  /** Samples taken, and samples analysed. */
  consumed = 0;
  position = 0;

  constructor(private readonly settings: Pick<DtmfDecodeSettings, 'floorDb' | 'minToneMs'>, private readonly listener: PressListener) {
    this.floor = dbToAmplitude(settings.floorDb);
    this.shortest = msToSamples(settings.minToneMs);
  }

  push(samples: Float32Array): void {
    this.consumed += samples.length;
    this.blocker.push(samples);
  }

  markLost(count: number): void {
    if (this.consumed > this.lostTo) this.lostFrom = this.consumed;
    this.lostTo = this.consumed + count;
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
    press.heardUntil = press.unbrokenUntil = press.end;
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
    let first = seed - 4;
    let last = seed + 4;
    let level = 0;
    for (let pass = 0; pass < 2; pass++) {
      const inFirst = Math.min(seed, first + 2);
      const inLast = Math.max(seed, last - 2);
      const local = meanBetween(envelope, Math.max(inFirst, seed - LEVEL_POINTS), Math.min(inLast, seed + LEVEL_POINTS));
      level = meanBetween(envelope, inFirst, inLast);
      if (level > 1.25 * local) level = local;
      first = edgeOf(envelope, seed, -1, level);
      last = edgeOf(envelope, seed, 1, level);
    }
    const from = MARGIN + STEP * (first - 0.5);
    const to = MARGIN + STEP * (last + 0.5);
    if (to - from < msToSamples(SHORTEST_KEY_MS)) return;
    const lead = meanBetween(envelope, first - 7, first - 3) / level;
    const trail = last + 7 < envelope.length ? meanBetween(envelope, last + 3, last + 7) / level : undefined;
    const seen = inspect(samples, from, to, sighted);
    const end = origin + to;
    const found: Press = { seen, level, start: Math.max(0, origin + from), end, unbrokenUntil: end, heardUntil: end, down: true };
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
    // Lost audio is no sign that the key was let go.
    const lost = Math.max(0, Math.min(found.start, this.lostTo) - Math.max(same.end, this.lostFrom));
    const gap = found.start - same.end - Math.min(lost, ECHO_SAMPLES);
    const weaker = found.level < same.level / 2;
    const unbroken = weaker && found.start - same.unbrokenUntil < BREAK_SAMPLES;
    const joins = unbroken || gap < BREAK_SAMPLES || (gap < BOUNCE_SAMPLES && found.level > 1.6 * same.level);
    if (same === last && joins && (!weaker || found.end - same.end > FADE_SAMPLES)) {
      Object.assign(same, { ...found, start: same.start, level: weaker ? found.level : Math.max(found.level, same.level) });
      return true;
    }
    if (!weaker || gap > ECHO_SAMPLES) return false;
    if (unbroken) same.unbrokenUntil = found.end;
    same.heardUntil = Math.max(same.heardUntil, found.end);
    return true;
  }
}
