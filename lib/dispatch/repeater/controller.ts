import { IirFilter } from '../../dsp/biquad';
import { CORE_RATE, NO_SAMPLES, msToSamples } from '../../dsp/blocks';
import { Blocker } from '../../dsp/buffers';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import { ToneSequence, type ToneStep, pause } from '../../dsp/tone-sequence';
import { fade } from '../../dsp/windows';
import { MORSE_RAMP_MS } from '../../signalling/tone/morse';
import { Limiter } from '../../voice/limiter';
import { type RepeaterSettings, repeaterTones } from './fields';
import { IdentTimer } from './ident-timer';
import { Receiver } from './receiver';

/** Every decision is made once a block, so every time is kept to this. */
const BLOCK = msToSamples(10);
const SILENCE = new Float32Array(BLOCK);

/** Lets the transmitter come up and the listeners' squelches open before the first dot. */
const IDENT_LEAD_MS = 300;

/** An ident that cannot wait goes under the voice, 6 dB down. */
const IDENT_UNDER_VOICE = 0.5;

export type RepeaterState = 'idle' | 'repeating' | 'hang' | 'ident' | 'timeout' | 'off';
export type RepeaterCommand = 'on' | 'off' | 'ident';

interface Transmitter {
  /** The first samples key it. They are valid only during the call. */
  send(samples: Float32Array): void;
  unkey(): void;
  /** `at` is in samples of input. */
  report(state: RepeaterState, at: number): void;
}

/** One channel's repeater. It sends a sample for each that it is given while keyed, and has no other clock. */
export class RepeaterController {
  readonly receiver: Receiver;
  state: RepeaterState;
  private readonly tones: ReturnType<typeof repeaterTones>;
  private readonly identSteps: ToneStep[];
  private readonly identTimer: IdentTimer;
  /** Takes out the user's own CTCSS, which would beat with the transmitter's. */
  private readonly highPass = new IirFilter(VOICE_HIGH_PASS);
  private readonly limiter = new Limiter(1);
  private readonly blocker = new Blocker(BLOCK, (block) => this.step(block));
  private readonly mix = new Float32Array(BLOCK);
  private now = 0;
  private live = false;
  private enabled: boolean;
  private keyed = false;
  /** A user has woken it, and the hang time has not run out since. */
  private awake = false;
  private passing = false;
  private timedOut = false;
  private overStart?: number;
  private quietFor = Infinity;
  private courtesyOwed = false;
  private courtesy?: ToneSequence;
  private ident?: ToneSequence;

  constructor(private readonly settings: RepeaterSettings, private readonly transmitter: Transmitter) {
    this.receiver = new Receiver(settings);
    this.tones = repeaterTones(settings);
    this.identSteps = this.tones.ident.length ? [pause(IDENT_LEAD_MS), ...this.tones.ident] : [];
    const { length } = new ToneSequence(this.identSteps);
    this.identTimer = new IdentTimer(settings.identSeconds * CORE_RATE, length && length + BLOCK);
    this.enabled = settings.enabled;
    this.state = this.enabled ? 'idle' : 'off';
  }

  /** It has nothing left to send or to remember, but whether it is switched on. */
  get resting(): boolean {
    const { tone, level } = this.receiver;
    return !this.keyed && !this.timedOut && !tone && !level && (!this.enabled || this.identTimer.isFresh(this.now));
  }

  push(samples: Float32Array): void {
    this.live = true;
    this.blocker.push(samples);
  }

  /** Time passes with no input. */
  skip(count: number): void {
    this.live = false;
    for (let left = count; left > 0; left -= BLOCK) this.blocker.push(left < BLOCK ? SILENCE.subarray(0, left) : SILENCE);
  }

  command(command: RepeaterCommand): void {
    if (command === 'ident') {
      if (!this.identSteps.length) throw new Error('there is no ident to send; set the call sign (ident)');
      if (!this.enabled) throw new Error('the repeater is switched off');
      if (!this.ident) this.identTimer.request(this.now);
      return;
    }
    this.enabled = command === 'on';
    if (!this.enabled) {
      if (this.ident) this.identTimer.abandoned(this.now);
      this.ident = this.courtesy = undefined;
      this.awake = this.passing = this.courtesyOwed = false;
      this.key(false);
    }
    this.report();
  }

  private step(input: Float32Array): void {
    const voice = this.highPass.process(this.live ? input : SILENCE);
    this.receiver.hear(voice, this.live);
    this.followUser();
    if (this.enabled) this.startTones();
    const wasPassing = this.passing;
    this.passing = this.awake && this.receiver.busy && !this.receiver.bursting;
    this.key(this.awake || this.ident !== undefined);
    if (this.keyed) this.transmitter.send(this.mixed(voice, wasPassing));
    this.report();
    this.now += BLOCK;
  }

  private followUser(): void {
    const { receiver, settings } = this;
    // Only a real gap resets the time-out: no event or command does.
    if (this.quietFor >= msToSamples(settings.pauseMs)) {
      this.overStart = undefined;
      this.timedOut = false;
    }
    this.quietFor = receiver.busy ? 0 : this.quietFor + BLOCK;
    if (receiver.wakes && this.enabled && !this.timedOut) this.awake = true;
    if (!this.awake) return;
    if (receiver.busy) {
      this.overStart ??= this.now;
      this.timedOut = this.now - this.overStart >= settings.timeoutSeconds * CORE_RATE;
      this.awake = !this.timedOut;
      this.courtesyOwed = this.awake && this.tones.courtesy.length > 0;
      if (this.awake && !this.ident) this.identTimer.use(this.now);
    } else if (this.quietFor > msToSamples(settings.hangMs) && !this.courtesyOwed && !this.courtesy && !this.ident) {
      this.awake = this.identTimer.isDue(this.now, true);
    }
  }

  private startTones(): void {
    const paused = this.quietFor > msToSamples(this.settings.pauseMs);
    if (paused && this.courtesyOwed && !this.courtesy) {
      if (!this.ident) this.courtesy = new ToneSequence(this.tones.courtesy);
      this.courtesyOwed = false;
    }
    if (!this.ident && this.identTimer.isDue(this.now, paused && !this.courtesy)) {
      this.ident = new ToneSequence(this.identSteps, CORE_RATE, MORSE_RAMP_MS);
      this.identTimer.started(this.now);
    }
  }

  private mixed(voice: Float32Array, wasPassing: boolean): Float32Array {
    const { mix, passing } = this;
    const courtesy = this.courtesy?.read(BLOCK) ?? NO_SAMPLES;
    const ident = this.ident?.read(BLOCK) ?? NO_SAMPLES;
    if (courtesy.length < BLOCK) this.courtesy = undefined;
    if (ident.length < BLOCK) this.ident = undefined;
    for (let i = 0; i < BLOCK; i++) {
      const gain = passing === wasPassing ? Number(passing) : fade((passing ? i : BLOCK - i) / BLOCK);
      mix[i] = gain * voice[i];
      if (i < courtesy.length) mix[i] += courtesy[i];
      if (i < ident.length) mix[i] += ident[i] * (1 - gain * (1 - IDENT_UNDER_VOICE));
    }
    return this.limiter.process(mix);
  }

  private key(keyed: boolean): void {
    const drops = this.keyed && !keyed;
    this.keyed = keyed;
    if (drops) this.transmitter.unkey();
  }

  private report(): void {
    const state = this.presentState();
    if (state !== this.state) this.transmitter.report((this.state = state), this.now);
  }

  private presentState(): RepeaterState {
    if (!this.enabled) return 'off';
    if (this.ident) return 'ident';
    if (this.timedOut) return 'timeout';
    if (!this.awake) return 'idle';
    return this.receiver.busy ? 'repeating' : 'hang';
  }
}
