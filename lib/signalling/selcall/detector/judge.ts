import { clamp, mean, median, sum } from '../../../dsp/statistics';
import { DIGITS, PART_LENGTH, isSeparator } from '../code';
import { REPEAT_TONE, TONE_NAMES, type ToneSet } from '../tone-sets';
import { restlessness, roughness } from './background';
import { MAX_STRAY, STRAY_COST } from './chain';
import { FlankCheck, isEcho, outerFrame } from './ends';
import { ECHO_SLOTS, type Evidence, Expectation, MAX_CLUTTER, SPOTLESS, examine } from './evidence';
import { CERTAIN, TIMING, offsetLimit } from './geometry';
import { noiseBehind } from './measure';
import { FRAMES_PER_TONE } from './spectrogram';
import { overstays, paceOf, slotCounts } from './timing';
import { type Slot, type ToneTracks, isRare } from './tone-tracks';

/** A sequence of tones that passed every test. Positions are in samples. */
export interface Sequence {
  readonly set: ToneSet;
  readonly tones: string;
  readonly start: number;
  readonly end: number;
  readonly toneLength: number;
  /** The tones' common frequency error, as a share. */
  readonly offset: number;
  readonly amplitude: number;
  /** Signal over the noise in 5 kHz, as a ratio of powers. */
  readonly snr: number;
  /** How unlikely this reading is, in nats, for choosing between sets that both fit. */
  readonly misfit: number;
}

/** `unfinished`: the tones run to the end of the audio so far. `again`: a false tone has been dismissed, so search again. */
type Judgement = Sequence | 'unfinished' | 'again' | undefined;

/** The total strength that tones must reach. It grows with the ways in which noise could supply them, and with how odd a call they are. */
function enoughStrength(slots: readonly Slot[], offset: number, pace: number): number {
  const offTune = clamp((Math.abs(offset) - 0.005) / 0.0005, 0, 15);
  const offPace = clamp((Math.abs(pace / FRAMES_PER_TONE - 1) - 0.07) / 0.005, 0, 20);
  // Faint formants and the sidebands of data go back and forth between two tones, and do not keep to the digits.
  const oddities = slots.filter(({ tone }, i) => tone === slots[i + 2]?.tone).length + slots.filter(({ tone }) => isRare(tone)).length / 2;
  return 30 + 5.2 * slots.length + offTune + offPace + (oddities > 1 ? 7.5 * oddities : 0);
}

/** Fainter than this, an end tone is too often lost in noise for a call of unusual length to be trusted. */
const SURE_LENGTH_STRENGTH = 23;

/** No background could throw up a call this strong, so it is not measured. */
const BEYOND_BACKGROUND = 500;

/** Under this on average, the tones glide: a siren, a whistle or a voice. */
const MIN_SHARPNESS = 0.68;

/** An end tone under this is the edge of something else. A 15 ms dropout leaves more. */
const MIN_END_SHARPNESS = 0.4;

/** How far the tones may scatter about their common offset, as a share of the set's bandwidth. */
const MAX_SCATTER = 0.45;

function around(slots: readonly Slot[], index: number): Slot[] {
  return [...slots.slice(Math.max(0, index - ECHO_SLOTS), index), ...slots.slice(index + 1, index + 2)];
}

/** Splatter, an echo or a harmonic that the search has fitted in between two real tones. */
function isIntruder(slots: readonly Evidence[], index: number): boolean {
  const [before, slot, after] = [slots[index - 1], slots[index], slots[index + 1]];
  if (!before || !after || slot.power > Math.max(before.power, after.power) / 3 || Math.max(before.strength, after.strength) < 4 * CERTAIN) return false;
  return slot.sharpness < 0.35 || !slot.inBand || after.frame - before.frame < 2 * TIMING.shortest * FRAMES_PER_TONE;
}

/** Drops what the chain picked up beyond the call: noise, speech and echoes. The flank check then looks at it again. */
function trim(tracks: ToneTracks, slots: readonly Evidence[], expected: Expectation, usualLength: number): readonly Evidence[] {
  let kept = slots;
  const foreign = (slot: Evidence): boolean => {
    if (slot.sharpness < MIN_END_SHARPNESS || !slot.inBand || !expected.isPresent(slot)) return true;
    if (kept.length <= usualLength) return slot.clutter > SPOTLESS && !expected.isInTune(slot);
    return !expected.isInTune(slot) || slot.clutter > (isRare(slot.tone) ? 2 * SPOTLESS : MAX_CLUTTER);
  };
  const tail = slots.findIndex((_, i) => i >= DIGITS.min && slots.slice(i).every((slot) => foreign(slot) || isEcho(tracks, slot, slots.slice(0, i))));
  if (tail >= 0) kept = slots.slice(0, tail);
  while (kept.length) {
    const first = kept[0];
    const last = kept[kept.length - 1];
    const weaker = first.strength < last.strength ? first : last;
    const worse = first.clutter > last.clutter ? [first, last] : [last, first];
    // An unusual length has to be proved by ends that noise could not have supplied.
    const proof = weaker.power < expected.power / 10 ? 2 * CERTAIN : CERTAIN;
    const dropped = worse.find(foreign) ?? (kept.length > usualLength && weaker.strength < proof ? weaker : undefined);
    if (!dropped) break;
    kept = kept.filter((slot) => slot !== dropped);
  }
  return kept;
}

/** The search was free to time an end tone so as to catch a peak of noise, so each must also hold up with that discounted. */
function endsHold(slots: readonly Evidence[], expected: Expectation, pace: number): boolean {
  return [slots, slots.toReversed()].every(([end, next]) => {
    const stray = Math.min(MAX_STRAY, Math.abs(Math.abs(next.frame - end.frame) - pace));
    return end.strength - STRAY_COST * stray * stray >= expected.presentAbove;
  });
}

function soundsLikeCall(tracks: ToneTracks, slots: readonly Evidence[], expected: Expectation, pace: number): boolean {
  const centre = mean(slots.map(({ frame, tone }) => tracks.offset(frame, tone)));
  const excess = slots.map(({ frame, tone }) => (tracks.offset(frame, tone) - centre) ** 2 - 2 * tracks.offsetError(frame, tone) ** 2);
  // A short call has less to vouch for it, and so has a cluttered one.
  const lenient = slots.length >= PART_LENGTH && median(slots.map(({ clutter }) => clutter)) < MAX_CLUTTER / 8;
  const scatter = ((lenient ? 1 : 0.3) * MAX_SCATTER * tracks.set.tolerancePercent) / 100;
  const discount = expected.strength > BEYOND_BACKGROUND ? 1 : restlessness(tracks, slots) * roughness(tracks, slots);
  return sum(slots.map(({ strength }) => Math.min(strength / discount, 30))) >= enoughStrength(slots, expected.offset, pace)
    && slots.filter(({ clutter }) => clutter > MAX_CLUTTER).length <= Math.floor(slots.length / PART_LENGTH)
    && mean(slots.map(({ sharpness }) => sharpness)) >= MIN_SHARPNESS
    && Math.abs(expected.offset) <= offsetLimit(tracks.set)
    && mean(excess) <= scatter ** 2
    && slots.every((slot, i) => slot.inBand && expected.isPresent(slot) && expected.isUnambiguous(slot, around(slots, i)));
}

function misfitOf(tracks: ToneTracks, slots: readonly Evidence[], tones: string, offset: number, pace: number): number {
  const scatter = sum(slots.map(({ frame, tone }) => 2 * Math.log1p(((tracks.offset(frame, tone) - offset) / tracks.offsetError(frame, tone)) ** 2 / 4)));
  const rareTones = slots.filter(({ tone }) => isRare(tone)).length * 2 + (tones.startsWith(REPEAT_TONE) ? 2 : 0);
  return scatter + Math.abs(offset) / 0.005 + Math.abs(pace / FRAMES_PER_TONE - 1) / 0.05 + rareTones;
}

/** Decides whether a chain of tones is a call of at least `minTones`, whole and beyond doubt. */
export function judge(tracks: ToneTracks, chain: readonly Slot[], minTones: number): Judgement {
  const roughOffset = tracks.commonOffset(chain);
  const examined = chain.map((slot, i) => examine(tracks, slot, around(chain, i), roughOffset));
  const pure = examined.filter(({ clutter }) => clutter <= MAX_CLUTTER);
  if (pure.length < minTones - 1) return undefined;
  const intruders = examined.filter((_, i) => isIntruder(examined, i));
  intruders.forEach((slot) => tracks.dismiss(slot));
  if (intruders.length) return 'again';
  const slots = trim(tracks, examined, new Expectation(tracks, pure, minTones), minTones);
  if (slots.length < minTones) return undefined;

  const expected = new Expectation(tracks, slots, minTones);
  const counts = slotCounts(tracks, slots);
  const tones = slots.map(({ tone }, i) => TONE_NAMES[tone].repeat(counts[i])).join('');
  const pace = paceOf(tracks, slots, tones.length);
  if (pace < TIMING.shortest * FRAMES_PER_TONE || pace > TIMING.longest * FRAMES_PER_TONE) return undefined;
  if (!soundsLikeCall(tracks, slots, expected, pace)) return undefined;
  if (overstays(tracks, slots, pace)) return undefined;
  if (!endsHold(slots, expected, pace)) return undefined;
  if (slots.length > minTones && expected.strength < SURE_LENGTH_STRENGTH) return undefined;

  const after = new FlankCheck(tracks, expected, slots, pace, 1).verdict();
  if (after === 'unseen') return 'unfinished';
  if (after !== 'clear' || new FlankCheck(tracks, expected, slots, pace, -1).verdict() !== 'clear') return undefined;
  if (counts.some((count, i) => count > 1 && !(i === PART_LENGTH - 1 && tones[i] === REPEAT_TONE && isSeparator(tones, PART_LENGTH)))) return undefined;

  const { hop, toneLength, analyser } = tracks.spectrogram;
  const amplitude = Math.sqrt(expected.power / analyser.sinePower);
  return {
    set: tracks.set,
    tones,
    start: outerFrame(tracks, slots[0], -1) * hop + (toneLength - pace * hop) / 2,
    end: outerFrame(tracks, slots[slots.length - 1], 1) * hop + (toneLength + pace * hop) / 2,
    toneLength: pace * hop,
    offset: expected.offset,
    amplitude,
    snr: amplitude ** 2 / 2 / noiseBehind(tracks.spectrogram, slots),
    misfit: misfitOf(tracks, slots, tones, expected.offset, pace),
  };
}
