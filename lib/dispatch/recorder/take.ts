import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { sum } from '../../dsp/statistics';
import type { RecorderSettings } from './fields';
import { SOUND_WINDOW, soundOf } from './sound';
import type { Tape } from './tape';

const HOP = msToSamples(20);

/** Voice is believed when this many of the latest spectra show it. The step from one tone to the next fakes one or two. */
const VOICE_HOPS = 6;
const LOOK_BACK_HOPS = 15;

/** Once a message has begun, fewer keep it going, so that a weak one is not cut short. */
const GOING_ON_HOPS = 3;

/** The spectra lag a word's soft beginning, and miss its soft end. */
const LEAD_SAMPLES = LOOK_BACK_HOPS * HOP;
const TAIL_SAMPLES = msToSamples(500);

/** Less than this may be a cough or a data burst, so the message is still awaited. */
const MIN_MESSAGE_SAMPLES = msToSamples(800);

/** A vowel holds its pitch for less time than a paging tone does, and a whine for more. */
const STEADY_SAMPLES = { min: msToSamples(400), max: msToSamples(10_000) };
const STEADY_HZ = 20;

/** Over -70 dB. */
const isAudible = (sample: number): boolean => Math.abs(sample) > 3e-4;

/** Where a call lies on the tape. */
export interface Cue {
  readonly start: number;
  readonly at: number;
  /** False for a trigger that made no sound, before which there is nothing to trim. */
  readonly sounded: boolean;
}

export type Ending = 'silence' | 'limit' | 'no-voice';

/** The making of one recording: follows the tape from a call until its message is over. */
export class Take {
  /** The end of what has been listened to. */
  cursor: number;
  readonly from: number;
  private readonly window = new Float32Array(SOUND_WINDOW);
  /** Where voice was heard. */
  private voiced: number[] = [];
  /** The stretches to keep when tones are trimmed: a new one begins after a call, or after a false start. */
  private parts: { from: number; to: number; earliest: number }[] = [];
  private recent: boolean[] = [];
  private cue: Cue;
  private tonesEnd = 0;
  private waited = 0;
  private steady = { hz: 0, samples: 0 };

  constructor(private readonly settings: RecorderSettings, private readonly tape: Tape, cue: Cue) {
    this.from = Math.max(0, cue.start - this.samples('preRollSeconds'));
    this.cue = cue;
    this.cursor = cue.at;
    this.join(cue);
  }

  get hasVoice(): boolean {
    return this.parts.length > 0;
  }

  /** Whether the latest call's message has come. */
  private get begun(): boolean {
    return (this.voiced.at(-MIN_MESSAGE_SAMPLES / HOP) ?? -1) > this.cue.at;
  }

  voiceBefore(position: number): number {
    return HOP * this.voiced.filter((at) => at <= position).length;
  }

  /** Forgets what was heard from here on, since it belongs to a later call. */
  cutAt(position: number): void {
    this.forgetVoiceAfter(position);
    this.cursor = Math.min(this.cursor, Math.max(position, this.cue.at));
  }

  /** A further call shares the recording, and the wait for voice begins again. */
  join(cue: Cue): void {
    if (cue.at < this.cue.at) return;
    this.cutAt(cue.start);
    this.cue = cue;
    this.cursor = cue.at;
    this.tonesEnd = cue.sounded ? cue.at : Math.max(0, cue.start - this.samples('preRollSeconds'));
    this.recent = [];
    this.waited = 0;
  }

  /** Listens up to a position, or to where the recording ends. */
  listen(until: number): Ending | undefined {
    while (this.cursor + HOP <= until) {
      this.cursor += HOP;
      this.hear();
      const ending = this.ending();
      if (ending) return ending;
    }
    return undefined;
  }

  audio(): Float32Array {
    // A voice that was only glimpsed may be a weak one, most of which went unnoticed, so only real silence is trimmed.
    const span = this.hasVoice && !this.begun ? Math.min(this.cursor, this.tape.end) - this.parts[0].earliest : 0;
    if (this.settings.trimTones && span > 0 && span <= this.samples('maxSeconds') && this.parts[0].earliest === this.tonesEnd) {
      const all = this.tape.read(this.tonesEnd, new Float32Array(span));
      // The search starts late, which both passes over the ringing of the last tone and leaves a lead.
      return all.subarray(Math.max(0, all.subarray(LEAD_SAMPLES).findIndex(isAudible)), all.findLastIndex(isAudible) + TAIL_SAMPLES);
    }
    const end = Math.min(this.tape.end, this.parts.at(-1)?.to ?? this.cursor);
    const parts = this.settings.trimTones && this.hasVoice ? this.parts : [{ from: this.from, to: end }];
    const lengths = parts.map(({ from, to }) => Math.max(0, Math.min(to, end) - from));
    const audio = new Float32Array(sum(lengths));
    lengths.reduce((at, length, i) => at + this.tape.read(parts[i].from, audio.subarray(at, at + length)).length, 0);
    return audio;
  }

  private hear(): void {
    const { voiceLike, toneHz } = soundOf(this.tape.read(this.cursor - SOUND_WINDOW, this.window));
    const held = this.holdSteady(toneHz);
    if (held === STEADY_SAMPLES.min) this.forgetVoiceAfter(this.cursor - held - SOUND_WINDOW);
    // The wait stands still while other stations' tones are sent.
    if (held >= STEADY_SAMPLES.min && held < STEADY_SAMPLES.max) this.tonesEnd = this.cursor + SOUND_WINDOW;
    else this.waited += HOP;

    const voice = voiceLike && held < STEADY_SAMPLES.min;
    if (this.recent.push(voice) > LOOK_BACK_HOPS) this.recent.shift();
    if (voice && this.recent.filter(Boolean).length >= (this.begun ? GOING_ON_HOPS : VOICE_HOPS)) this.keep();
  }

  /** How long the present tone has lasted. */
  private holdSteady(hz: number | undefined): number {
    const { steady } = this;
    if (hz !== undefined && Math.abs(hz - steady.hz) <= STEADY_HZ) return (steady.samples += HOP);
    // A faint whine comes and goes in the noise, and must not begin afresh each time.
    if (hz !== undefined || steady.samples < STEADY_SAMPLES.max) this.steady = { hz: hz ?? 0, samples: 0 };
    return 0;
  }

  private forgetVoiceAfter(position: number): void {
    this.voiced = this.voiced.filter((at) => at <= position);
    const latest = this.voiced.at(-1) ?? -Infinity;
    this.parts = this.parts.filter(({ from }) => latest >= from);
    const last = this.parts.at(-1);
    if (last) last.to = Math.min(last.to, position, latest + TAIL_SAMPLES);
  }

  private keep(): void {
    const part = this.parts.at(-1);
    const latest = this.voiced[this.voiced.length - 1];
    if (part && latest > this.cue.at && this.cursor - latest <= this.samples('silenceSeconds')) {
      part.to = this.cursor + TAIL_SAMPLES;
    } else {
      const preRoll = Math.min(this.samples('preRollSeconds'), this.samples('maxSeconds') >> 1);
      const from = Math.max(this.tonesEnd, part?.to ?? 0, this.cursor - LEAD_SAMPLES - preRoll);
      this.parts.push({ from: Math.min(from, this.cursor), to: this.cursor + TAIL_SAMPLES, earliest: this.tonesEnd });
    }
    this.voiced.push(this.cursor);
  }

  private ending(): Ending | undefined {
    const { cursor, voiced } = this;
    const limit = this.samples('maxSeconds');
    const kept = sum(this.parts.map(({ from, to }) => Math.min(to, cursor) - from));
    if (kept >= limit) {
      this.parts[this.parts.length - 1].to = Math.min(this.parts[this.parts.length - 1].to, cursor) - (kept - limit);
      return 'limit';
    }
    const wait = this.samples('waitSeconds');
    if (!this.begun && this.waited < wait && cursor - this.from < wait + limit + this.samples('preRollSeconds')) return undefined;
    if (!voiced.length) return 'no-voice';
    return cursor - voiced[voiced.length - 1] >= this.samples('silenceSeconds') ? 'silence' : undefined;
  }

  private samples(setting: Exclude<keyof RecorderSettings, 'trimTones'>): number {
    return Math.round(this.settings[setting] * CORE_RATE);
  }
}
