// Odds that assume noise say nothing about speech or music. A tone is believed in one of three settings: with nothing
// but noise around it, with other sound if it is steadier than any voice, or under speech if the sub-audio band is clear.
import { dbToAmplitude } from '../../dsp/levels';
import type { Feed } from '../sub-audio/decoder';
import { type Fit, powerOf } from './fit';
import { isMains } from './mains';
import { LOWEST_HZ, type Standing } from './noise';
import { HARMONICS_TO_HZ, hasFamily, hasHumps, hasOctave, isProduct, mayBeRipple } from './relatives';
import { Scene } from './scene';
import { decayOf, flutterOf } from './steadiness';
import { TONE_RANGE } from './tones';

const share = (db: number): number => dbToAmplitude(db) ** 2;

/** A voice can hold its pitch for nearly this long, so a shorter tone is believed only where there is no voice. */
const SYLLABLE_MS = 230;

/** Over this long, speech no longer holds a steady line at a true tone's octave. */
const DRAWL_MS = 380;

/** Over this long, speech no longer puts lines at a true tone's harmonics by chance. */
const WORD_MS = 450;

/** Over this long, noise can be told from faint speech and rumble. */
const PHRASE_MS = 600;
const FAINT_SPEECH_RATIO = 200;

/** Noise makes a true tone's parts differ by less than this, nine times in ten. */
const EVEN_NOISES = 8;

/** Longer than a note is held, or stronger than one in the background: about -12 dB in 5 kHz. */
const NOTE_MS = 800;
const NOTE_RATIO_PER_MS = 0.3;

/** Radios send a tone 10 to 20 dB below the voice. One that is much fainter must be flawless, and fainter still is a by-product. */
const FAINT_SHARE = share(-25);
const FAINTEST_SHARE = share(-36);

/** A pure tone is this far above what lies beside it. Its encoder's distortion may then be as high as -22 dB. */
const PURE_SHARE = share(-30);
const DISTORTION_SHARE = share(-22);
const NEGLIGIBLE_SHARE = share(-33);

/** The unsteadiness that no voice stays under for a syllable. It may grow in proportion to the length. */
const VOICE_UNSTEADINESS = 0.015;
const FLAWLESS_UNSTEADINESS = 0.004;

/**
 * A tone that a voice crosses. In 20 hours of speech, no pitch was this steady for this long while its octave wavered by half.
 * The greater unsteadiness is allowed only where there is a louder voice to cause it.
 */
const CROSSED = { fromMs: 300, ratio: 260, faint: 0.028, underVoice: share(-8), unsteadiness: 0.05, octaveWaver: 0.48, lineWaver: 0.2 };

/** Half a decibel from one half of a tone to the other, for a sound card's gain control. */
const MAX_DECAY = 0.06;

/** Steady noise of any colour flutters less than this, and speech more. */
const NOISE_FLUTTER = 0.38;

/** A receiver's noise reaches this high, and never pauses. A vowel hardly reaches it, and the sounds of a room come and go. */
const HISS_TO_HZ = 2000;

export interface Candidate extends Fit, Standing {
  readonly unsteadiness: number;
}

/** A candidate in its surroundings. Powers are those of a bin of the scene. */
class Company {
  private readonly power: number;
  private readonly near: number;
  private readonly shareOfVoice: number;
  private readonly faint: boolean;
  private readonly peak: number;
  private readonly floor: number;

  constructor(private readonly feed: Feed, private readonly tone: Candidate, private readonly scene: Scene, voicePower: number, private readonly hasty: boolean) {
    this.power = powerOf(tone);
    this.near = scene.fromVariance(tone.near);
    this.shareOfVoice = this.power / voicePower;
    this.faint = this.shareOfVoice < FAINT_SHARE;
    // The lowest bins hold what is left of DC.
    ({ peak: this.peak, floor: this.floor } = this.survey(2.2 * scene.resolutionHz + 15, HARMONICS_TO_HZ));
  }

  isBelievable(): boolean {
    const { scene, power, tone: { hz, ms } } = this;
    const believable = ms < SYLLABLE_MS
      ? this.isQuiet() && !mayBeRipple(scene, hz, power, this.noise)
      : (this.isQuiet() || ((this.isSteadierThanVoice() || this.hasClearBand()) && !this.isDying())) && !this.hasRelatives();
    return (believable && !isProduct(scene, hz, power)) || this.ignoresVoice();
  }

  /** A voice on the tone's own pitch spoils the other tests. But the harmonics of that voice move, and the tone stays put. */
  private ignoresVoice(): boolean {
    const { scene, power, floor, tone: { hz, ms, ratio, unsteadiness } } = this;
    const most = this.faint ? CROSSED.faint : this.shareOfVoice < CROSSED.underVoice ? CROSSED.unsteadiness : VOICE_UNSTEADINESS;
    if (ms < CROSSED.fromMs || ms >= WORD_MS || ratio < CROSSED.ratio || unsteadiness > most) return false;
    const staysPut = (at: number): boolean => scene.holds(at, 0, CROSSED.lineWaver);
    return !scene.holds(2 * hz, Math.max(4 * floor, power / 100), CROSSED.octaveWaver)
      && !hasFamily(scene, hz, power, Math.min(this.near, floor), staysPut) && !isProduct(scene, hz, power, staysPut) && !this.isDying();
  }

  /** Leaves out the tone itself, and hum once there is the resolution to. */
  private survey(fromHz: number, toHz: number): { peak: number; floor: number } {
    const { tone, scene: { resolutionHz } } = this;
    return this.scene.survey(fromHz, toHz, (hz) =>
      Math.abs(hz - tone.hz) < 2.6 * resolutionHz || (tone.ms >= SYLLABLE_MS && isMains(hz, 1.5 * resolutionHz)));
  }

  private get noise(): number {
    return Math.min(this.scene.fromVariance(this.tone.noise), 1.5 * this.floor);
  }

  private isQuiet(): boolean {
    const { power, near, peak, floor, tone: { ms } } = this;
    const pure = near < PURE_SHARE * power;
    // The highest bin of noise rises with the number of bins.
    const highestNoise = Math.min(14, 5.5 + ms / 25) * this.noise;
    if (peak > Math.max(highestNoise, (pure ? DISTORTION_SHARE : NEGLIGIBLE_SHARE) * power)) return false;
    if (pure) return true;
    return !this.faint && near < 4 * floor && this.isRadioNoise(Math.max(floor, near / 2));
  }

  private isSteadierThanVoice(): boolean {
    const { ms, ratio, unsteadiness } = this.tone;
    return unsteadiness < ((this.faint ? FLAWLESS_UNSTEADINESS : VOICE_UNSTEADINESS) * ms) / SYLLABLE_MS && ratio > (ms < PHRASE_MS ? 120 : 60);
  }

  /** A note dies away. FM holds a tone at one level however the carrier fades, though a room's echoes may not. */
  private isDying(): boolean {
    return decayOf(this.tone) > MAX_DECAY + 3 * Math.sqrt(2 / this.tone.ratio);
  }

  private hasClearBand(): boolean {
    if (this.tone.ms < PHRASE_MS || this.faint) return false;
    const { peak, floor } = this.survey(LOWEST_HZ, Math.max(TONE_RANGE.max, this.tone.hz + 50));
    return peak < 11 * floor && this.near < 1.8 * floor && this.isRadioNoise(floor);
  }

  /** A receiver's noise is steady and white. The less the noise is so, the stronger or longer a tone must be. */
  private isRadioNoise(floor: number): boolean {
    const { ms, ratio, unsteadiness } = this.tone;
    const steady = flutterOf(this.feed, this.tone) < NOISE_FLUTTER;
    // A note hummed across a room stands in steady rumble, and faint speech in hiss.
    if (steady && (ms >= NOTE_MS || ratio > NOTE_RATIO_PER_MS * ms)) return true;
    const proven = steady ? ms >= WORD_MS : ratio > FAINT_SPEECH_RATIO || (ms >= PHRASE_MS && unsteadiness * ratio < EVEN_NOISES);
    return (proven || this.hasty) && this.isHiss(floor);
  }

  private isHiss(floor: number): boolean {
    return floor < 6 * this.scene.quietestHiss() && floor < 2.2 * this.scene.survey(HARMONICS_TO_HZ, HISS_TO_HZ).floor;
  }

  private hasRelatives(): boolean {
    const { scene, power, near, floor, tone: { hz, ms, unsteadiness } } = this;
    // Other notes of a chord would make a steady harmonic seem to waver.
    const onlySteady = ms < WORD_MS && unsteadiness < VOICE_UNSTEADINESS && near < 30 * floor;
    const noise = Math.min(near, floor);
    return hasFamily(scene, hz, power, noise, (at) => !onlySteady || scene.isSteady(at, noise))
      || (ms >= DRAWL_MS && hasOctave(scene, hz, power, floor))
      || (unsteadiness > (ms < WORD_MS ? 2 : 1) * FLAWLESS_UNSTEADINESS && hasHumps(scene, hz, power));
  }
}

/** For the latest fit. */
export function isBelievable(feed: Feed, tone: Candidate, hasty: boolean): boolean {
  const scene = new Scene(feed, tone.ms);
  const voicePower = scene.voicePower();
  return powerOf(tone) > FAINTEST_SHARE * voicePower && new Company(feed, tone, scene, voicePower, hasty).isBelievable();
}
