import { CORE_RATE, type Decoder, NO_EVENTS } from '../../dsp/blocks';
import { Blocker } from '../../dsp/buffers';
import { roundTo } from '../../dsp/levels';
import { type Measured, toSeconds } from '../event';
import { type Page, pageToCapCode } from './cap-codes';
import type { LongToneEvent, TwoToneEvent } from './event';
import type { TwoToneDecodeSettings } from './fields';
import { isLongTone } from './long-tones';
import { type Lengths, PairRules, type Scene } from './pairs';
import { MAX_GAP_SECONDS, follows, matters } from './surroundings';
import { TIMINGS } from './table';
import type { Track } from './track';
import { ToneTracker } from './tracker';

type PageEvent = TwoToneEvent | LongToneEvent;

/** Half a window of 256 ms, which parts tones 8 Hz apart. Tones shorter than the window get one half as long. */
const HOP = 1024;
const SHORT_TONE_SECONDS = 0.25;

/** A tone bears on those that begin up to this long after it, counting the time that it takes to notice them. */
const COMPANY_SECONDS = 2;
const MAX_REMEMBERED = 64;

const byStart = (one: Track, other: Track): number => one.start - other.start;

function namedLengths({ timing, aMs, bMs }: TwoToneDecodeSettings): Lengths | undefined {
  if (timing === 'any' && aMs === undefined && bMs === undefined) return undefined;
  const preset = TIMINGS[timing === 'any' ? 'qc2' : timing];
  return { a: (aMs ?? preset.aMs) / 1000, b: (bMs ?? preset.bMs) / 1000 };
}

/** A page is as good as its weaker tone. */
function measure(tones: readonly Track[]): Measured {
  const least = (key: keyof Measured): number => roundTo(Math.min(...tones.map(({ quality }) => quality[key])), 1);
  return { levelDb: least('levelDb'), snrDb: least('snrDb') };
}

export class TwoToneDecoder implements Decoder<PageEvent> {
  private readonly blocker: Blocker;
  private readonly tracker: ToneTracker;
  private readonly rules: PairRules;
  private readonly ended: Track[] = [];
  /** Those of them that could be an A or a long tone. */
  private leads: Track[] = [];
  /** How long after a tone has ended a page that it begins may still be undecided. */
  private readonly longestWait: number;
  private readonly used = new WeakSet<Track>();
  /** B tones that may yet turn out to hold the next page's A. */
  private readonly bTones = new WeakSet<Track>();
  private readonly events: PageEvent[] = [];
  /** Samples taken, and samples analysed. */
  private taken = 0;
  private consumed = 0;
  /** When the last stretch of lost audio ended, in seconds. */
  private lostUntil = -Infinity;

  constructor(private readonly settings: TwoToneDecodeSettings) {
    const lengths = namedLengths(settings);
    const hop = lengths && Math.min(lengths.a, lengths.b) < SHORT_TONE_SECONDS ? HOP / 2 : HOP;
    this.rules = new PairRules(lengths);
    this.longestWait = 2 + 1.2 * (lengths ? lengths.a + lengths.b : this.rules.longestA);
    this.tracker = new ToneTracker(hop, settings.floorDb, (track) => this.remember(track));
    this.blocker = new Blocker(hop, (block) => {
      this.consumed += hop;
      this.tracker.push(block);
      this.decide(false);
      this.forget(this.consumed / CORE_RATE);
    });
  }

  push(samples: Float32Array): readonly PageEvent[] {
    this.taken += samples.length;
    this.blocker.push(samples);
    return this.takeEvents();
  }

  markLost(count: number): void {
    this.lostUntil = (this.taken + count) / CORE_RATE;
  }

  end(): readonly PageEvent[] {
    const rest = this.blocker.drain();
    this.consumed += rest.length;
    this.tracker.end(rest);
    this.decide(true);
    return this.takeEvents();
  }

  private takeEvents(): readonly PageEvent[] {
    return this.events.length ? this.events.splice(0) : NO_EVENTS;
  }

  private remember(track: Track): void {
    this.ended.push(track);
    const dropped = this.ended.length > MAX_REMEMBERED ? this.ended.shift() : undefined;
    // Judged again without the tones that came before it, a note of a tune could pass for an A.
    if (dropped) this.leads = this.leads.filter((lead) => lead.start > dropped.end + MAX_GAP_SECONDS || !matters(dropped, lead));
    if (this.rules.couldLead(track) || this.bTones.has(track) || this.couldBeLong(track)) this.leads.push(track);
  }

  private couldBeLong({ seconds }: Track): boolean {
    return seconds > (0.9 * this.settings.longToneMs) / 1000;
  }

  private isSettled(lead: Track, now: number): boolean {
    if (now > lead.end + this.longestWait) return true;
    if (now < lead.end + COMPANY_SECONDS || (this.couldBeLong(lead) && !this.used.has(lead))) return false;
    const isRecentB = (tone: Track): boolean => follows(lead, tone) && tone.end > now - COMPANY_SECONDS;
    return !this.tracker.tracks.some(isRecentB) && !this.ended.some(isRecentB);
  }

  /** Drops the tones that can no longer begin a page, or bear on one. */
  private forget(now: number): void {
    if (this.leads.length) this.leads = this.leads.filter((lead) => !this.isSettled(lead, now));
    const { ended, leads, tracker: { tracks } } = this;
    let needed = now;
    for (const track of leads) needed = Math.min(needed, track.start);
    for (const track of tracks) needed = Math.min(needed, track.start);
    while (ended.length && ended[0].end < Math.max(needed - COMPANY_SECONDS, now - 2 * this.longestWait)) ended.shift();
  }

  private decide(over: boolean): void {
    const { rules, used, leads } = this;
    const now = this.consumed / CORE_RATE;
    const { tracks } = this.tracker;
    const outlasting = tracks.filter((track) => track.seconds > rules.longestA && !used.has(track));
    if (!leads.length && !outlasting.length) return;

    const scene: Scene = { now, over, lostUntil: this.lostUntil, tones: this.ended.concat(tracks).sort(byStart), used };
    const reserved = new Set<Track>();
    for (const first of leads.concat(outlasting).sort(byStart)) {
      if (reserved.has(first) || (used.has(first) && !this.bTones.has(first))) continue;
      const undecided = this.findSecond(first, scene);
      if (undecided) reserved.add(undecided);
      if (used.has(first) || undecided) continue;
      if (isLongTone(first, scene, this.settings.longToneMs / 1000, rules.longestA)) this.report([first], first.start);
    }
  }

  /** Reports the page that `a` begins, if any. Returns a tone that may still prove to be its B. */
  private findSecond(a: Track, scene: Scene): Track | undefined {
    const { rules, used } = this;
    let undecided: Track | undefined;
    for (const b of scene.tones) {
      if (!follows(a, b) || used.has(b)) continue;
      if (used.has(a)) {
        const length = rules.mergedA(a, b);
        if (length === undefined) continue;
        this.report([a, b], a.end - length);
        return undefined;
      }
      const verdict = rules.judge(a, b, scene);
      if (verdict === 'wait' && !b.open) undecided = b;
      if (verdict !== 'yes') continue;
      this.report([a, b], a.start);
      return undefined;
    }
    return undecided;
  }

  private report(tones: readonly Track[], start: number): void {
    const [first, second] = tones.map(({ quality }) => roundTo(quality.hz, 1));
    for (const tone of tones) this.used.add(tone);
    this.bTones.delete(tones[0]);
    if (tones.length > 1) this.bTones.add(tones[1]);
    const page: Page = tones.length > 1 ? { a: first, b: second } : { hz: first };
    const capCode = pageToCapCode(page, this.settings.plan);
    const details = { ...(capCode && { capCode }), at: toSeconds(this.consumed), start: roundTo(start, 3), ...measure(tones) };
    this.events.push('hz' in page ? { type: 'long-tone', ...page, ...details } : { type: 'two-tone', ...page, ...details });
  }
}
