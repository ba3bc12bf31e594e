import { IirFilter } from '../../dsp/biquad';
import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import type { RecorderSettings } from './fields';
import { type Cue, type Ending, Take } from './take';
import { Tape } from './tape';

/** How long before its trigger arrives a call may have begun. */
export const HINDSIGHT_SAMPLES = msToSamples(15_000);

/** A call after this much voice is a new incident. After less, such as "stand by", it is one of a stack. */
const MESSAGE_SAMPLES = msToSamples(1500);

const MAX_CALLS = 1000;

export interface Recording<Call> {
  readonly samples: Float32Array;
  readonly calls: readonly Call[];
  readonly hasVoice: boolean;
  readonly reason: Ending | 'next-call' | 'stopped';
}

/** Records the voice that follows calls on one channel. Times are positions in its audio, silences included. */
export class Recorder<Call> {
  private readonly tape = new Tape();
  /** Takes out DC and squelch tones. */
  private readonly highPass = new IirFilter(VOICE_HIGH_PASS);
  /** Calls that the audio has not yet caught up with. */
  private readonly ahead: { cue: Cue; call: Call }[] = [];
  private take?: Take;
  private calls: Call[] = [];

  constructor(private readonly settings: RecorderSettings, private readonly onRecording: (recording: Recording<Call>) => void) {}

  get position(): number {
    return this.tape.end;
  }

  get state(): 'idle' | 'waiting' | 'recording' {
    if (this.take?.hasVoice) return 'recording';
    return this.take || this.ahead.length ? 'waiting' : 'idle';
  }

  push(samples: Float32Array): void {
    this.tape.append(this.highPass.process(samples));
    this.advance();
  }

  /** Time passes with no audio. */
  skip(count: number): void {
    this.tape.end += count;
    this.advance();
  }

  trigger(call: Call, cue: Cue = { start: this.position, at: this.position, sounded: false }): void {
    if (this.calls.length + this.ahead.length >= MAX_CALLS) throw new Error(`one recording is shared by at most ${MAX_CALLS} calls`);
    const earliest = Math.max(0, this.position - HINDSIGHT_SAMPLES);
    this.ahead.push({ call, cue: { ...cue, start: Math.max(earliest, cue.start), at: Math.max(earliest, cue.at) } });
    this.advance();
  }

  /** Finishes with what there is. */
  stop(): void {
    for (const { cue, call } of this.ahead.splice(0)) this.begin(call, cue);
    this.finish('stopped');
  }

  private advance(): void {
    const { tape, ahead } = this;
    while (ahead.length && ahead[0].cue.at <= tape.end) {
      const [{ cue, call }] = ahead.splice(0, 1);
      this.listen(cue.at);
      this.begin(call, cue);
    }
    this.listen(tape.end);
    tape.dropBefore(Math.min(this.take?.from ?? Infinity, tape.end - HINDSIGHT_SAMPLES - this.settings.preRollSeconds * CORE_RATE));
  }

  private listen(until: number): void {
    const ending = this.take?.listen(until);
    if (ending) this.finish(ending);
  }

  private begin(call: Call, cue: Cue): void {
    if (this.take && cue.sounded && this.take.voiceBefore(cue.start) >= MESSAGE_SAMPLES) {
      this.take.cutAt(cue.start);
      this.finish('next-call');
    }
    // A trigger that made no sound leaves a message that is under way as it is.
    if (!this.take) this.take = new Take(this.settings, this.tape, cue);
    else if (cue.sounded || !this.take.hasVoice) this.take.join(cue);
    this.calls.push(call);
  }

  private finish(reason: Recording<Call>['reason']): void {
    const { take, calls } = this;
    this.take = undefined;
    this.calls = [];
    if (take) this.onRecording({ samples: take.audio(), calls, hasVoice: take.hasVoice, reason });
  }
}
