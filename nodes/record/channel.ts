import { FORESIGHT_SAMPLES, type Heard, isFromStream, timeOf } from '../../lib/dispatch/calls';
import type { RecorderSettings } from '../../lib/dispatch/recorder/fields';
import { HINDSIGHT_SAMPLES, Recorder, type Recording } from '../../lib/dispatch/recorder/recorder';
import type { Cue } from '../../lib/dispatch/recorder/take';
import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';
import type { Message } from '../shared/message';
import type { Listener, StreamView } from '../shared/stream';
import { Timeline } from '../shared/timeline';

export const TICK_MS = 250;

/** Longer than any wait, so a longer gap changes nothing. */
const MAX_GAP_MS = 3_600_000;

const MAX_RUNS = 16;

/** Where a stream lies on the recorder's tape. */
interface Run {
  /** When the stream began, in Unix milliseconds, and where that would be on the tape. */
  readonly time: number;
  readonly zero: number;
  readonly from: number;
  to: number;
}

/** Lays one channel's streams, and the silences between them, end to end for its recorder. */
export class Channel {
  readonly recorder: Recorder<Message>;
  readonly timeline = new Timeline();
  private readonly runs: Run[] = [];
  private streaming = false;
  private ticksSinceAudio = 0;
  /** The silence that has been added since the last audio. */
  private filled = 0;

  constructor(private readonly settings: RecorderSettings, onRecording: (recording: Recording<Message>) => void) {
    this.recorder = new Recorder(settings, onRecording);
  }

  /** Nothing that it holds could still be wanted. */
  get spent(): boolean {
    const idle = !this.streaming && this.timeline.isEmpty && this.recorder.state === 'idle';
    return idle && this.filled > HINDSIGHT_SAMPLES + this.settings.preRollSeconds * CORE_RATE;
  }

  open({ time: streamTime, origin }: StreamView<unknown>): Listener<unknown> {
    let run: Run;
    let given = 0;
    const begin = (): void => void (run ??= this.beginRun(streamTime, origin));
    const play = (samples: Float32Array): void => {
      this.filled = this.ticksSinceAudio = 0;
      run.to += samples.length;
      this.recorder.push(samples);
    };
    this.streaming = true;
    return {
      push: (samples) => {
        const time = streamTime + 1000 * (origin + given / CORE_RATE);
        given += samples.length;
        void this.timeline.addAudio({ samples: samples.slice(), time, streamTime, begin, play });
      },
      end: () => void (this.streaming = false),
    };
  }

  stop(): void {
    this.timeline.catchUp();
    this.recorder.stop();
  }

  /** A squelched receiver sends nothing, but the wait for voice and the silence after it must still run out. */
  tick(): void {
    this.timeline.tick();
    if (this.timeline.holdsAudio) return;
    this.ticksSinceAudio++;
    if (!this.streaming) this.fillTo(msToSamples(this.ticksSinceAudio * TICK_MS));
  }

  /** Finds an event on the tape, since its message may be ahead of the audio or, after other nodes, behind it. */
  cueOf(event: Heard): Cue {
    const { at, start, type } = event;
    const now = this.recorder.position;
    const heard = timeOf(event);
    const seconds = typeof at === 'number' ? at : NaN;
    const own = this.runs.findLast((run) => isFromStream(event, run.time));
    const placeIn = (run: Run): number => run.zero + msToSamples(heard - run.time);
    const latest = this.runs.at(-1);
    const run = own ?? (latest && placeIn(latest) >= latest.from && placeIn(latest) <= latest.to ? latest : undefined);
    const position = run ? Math.min(placeIn(run), now + FORESIGHT_SAMPLES) : now;
    const length = typeof start === 'number' && seconds > start ? Math.min(HINDSIGHT_SAMPLES, msToSamples(1000 * (seconds - start))) : 0;
    return { start: position - length, at: position, sounded: length > 0 && !['ctcss', 'dcs', 'vox'].includes(type as string) };
  }

  private beginRun(time: number, origin: number): Run {
    const { recorder, runs } = this;
    const last = runs.at(-1);
    // Audio that comes faster than real time shows its gaps only in its time stamps.
    if (last) this.fillTo(msToSamples(Math.min(MAX_GAP_MS, time + 1000 * origin - last.time - (1000 * (last.to - last.zero)) / CORE_RATE)));
    const run = { time, zero: recorder.position - Math.round(origin * CORE_RATE), from: recorder.position, to: recorder.position };
    if (runs.push(run) > MAX_RUNS) runs.shift();
    return run;
  }

  private fillTo(gap: number): void {
    if (gap <= this.filled) return;
    this.recorder.skip(gap - this.filled);
    this.filled = gap;
  }
}
