import { CORE_RATE, type Decoder, NO_EVENTS, msToSamples } from '../../dsp/blocks';
import { Blocker } from '../../dsp/buffers';
import { NOISE_BANDWIDTH_HZ, amplitudeToDb, powerToDb, roundTo } from '../../dsp/levels';
import { toSeconds } from '../event';
import type { FrontEnd } from '../front-end';
import { type HeardSequence, SequenceDetector } from '../selcall/detector';
import { CallInProgress } from './call';
import type { XtcssEvent } from './event';
import { TONE_LENGTHS, type XtcssDecodeSettings } from './fields';
import { ALL_CALL, S0_TONES, WORD_TONES, XTCSS_TONES, callOfWord, isEndWord, wordOfTones } from './word';

/** The CMX883 decodes tones 1.5 times their set length. The detector allows 1.27, so it is given a second, longer set. */
const LONG_TONE_RATIO = 1.25;

/** Other makers' EEA and CCIR calls use 2400 Hz. Listed as tone F, it shows such a call to be longer than a word. */
const LISTENED_HZ = XTCSS_TONES.hz.with(-1, 2400);

/**
 * A tone's energy over the noise density: -6 dB for 40 ms. About once in two hours, speech that is buried in noise passes for
 * four tones of half this strength, so a word under it is believed only when its maintenance tone follows.
 */
const FAINT_STRENGTH = 50;

/** -10 dB for 40 ms. Under this about one word in a hundred has a wrong digit, and a wrong call is worse than a missed one. */
const MIN_STRENGTH = 20;

/** Decisions are made this often. */
const STEP_SAMPLES = msToSamples(20);

export class XtcssDecoder implements Decoder<XtcssEvent> {
  private readonly detector: SequenceDetector;
  private readonly blocker = new Blocker(STEP_SAMPLES, (block) => this.step(block));
  private call?: CallInProgress;
  /** What to report of a faint call, once its maintenance tone is heard. Until then it is kept quiet. */
  private unconfirmed?: Partial<XtcssEvent>;
  private events: readonly XtcssEvent[] = NO_EVENTS;
  private position = 0;

  constructor(private readonly settings: XtcssDecodeSettings, frontEnd?: FrontEnd) {
    const { toneMs, floorDb } = settings;
    const lengths = toneMs === 'any' ? Object.keys(TONE_LENGTHS).map(Number) : [Number(toneMs), LONG_TONE_RATIO * Number(toneMs)];
    const sets = lengths.map((ms) => ({ ...XTCSS_TONES, hz: LISTENED_HZ, toneMs: ms }));
    this.detector = new SequenceDetector({ sets, minTones: WORD_TONES, maxTones: WORD_TONES, keyTones: S0_TONES, floorDb }, frontEnd);
  }

  push(samples: Float32Array): readonly XtcssEvent[] {
    this.events = NO_EVENTS;
    this.blocker.push(samples);
    return this.events;
  }

  end(): readonly XtcssEvent[] {
    this.events = NO_EVENTS;
    this.step(this.blocker.drain());
    for (const sequence of this.detector.end()) this.take(sequence);
    this.report('end', { reason: 'end' });
    return this.events;
  }

  markLost(count: number): void {
    this.detector.markLost(count);
  }

  private step(block: Float32Array): void {
    this.position += block.length;
    const heard = this.detector.push(block);
    const change = this.call?.follow(block, heard.length > 0 || this.detector.pending);
    if (this.call?.hasTone) this.confirm();
    if (change === 'lost') this.report('lost');
    else if (change === 'resumed') this.report('call', { resumed: true });
    else if (change) this.report('end', { reason: change });
    for (const sequence of heard) this.take(sequence);
  }

  /** Any word ends the call in progress: one for another address means that someone else now has the channel. */
  private take({ tones, start: first, toneLength, amplitude, snr }: HeardSequence): void {
    const word = wordOfTones(tones);
    const call = word && callOfWord(word);
    const strength = (snr * NOISE_BANDWIDTH_HZ * toneLength) / CORE_RATE;
    if (!word || !(call || isEndWord(word)) || strength < MIN_STRENGTH) return;
    const start = roundTo(Math.max(0, first) / CORE_RATE, 3);
    const isOwnEnd = !call && word.address === this.call?.call.address;
    const faint = strength < FAINT_STRENGTH;
    if (faint && !isOwnEnd && this.call?.hasTone && !this.call.lost) return;
    this.report('end', { start, reason: isOwnEnd ? 'eom' : 'changed' });

    const { address } = this.settings;
    if (!call || (address && call.address !== ALL_CALL && !address.includes(call.address))) return;
    this.call = new CallInProgress(call, toneLength, this.settings);
    const toneMs = Math.round((1000 * toneLength) / CORE_RATE);
    this.unconfirmed = { start, toneMs, levelDb: roundTo(amplitudeToDb(amplitude), 1), snrDb: roundTo(powerToDb(snr), 1) };
    if (!faint) this.confirm();
  }

  private confirm(): void {
    const { unconfirmed } = this;
    this.unconfirmed = undefined;
    if (unconfirmed) this.report('call', unconfirmed);
  }

  /** Reports on the call in progress, if there is one. */
  private report(state: XtcssEvent['state'], detail?: Partial<XtcssEvent>): void {
    if (!this.call) return;
    if (!this.unconfirmed) this.events = [...this.events, { type: 'xtcss', state, at: toSeconds(this.position), ...this.call.call, ...detail }];
    if (state === 'end' || this.unconfirmed) this.call = undefined;
  }
}
