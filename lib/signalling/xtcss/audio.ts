import { IirFilter } from '../../dsp/biquad';
import { CORE_RATE, NO_EVENTS, NO_SAMPLES, type Processor, msToSamples } from '../../dsp/blocks';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import { toSeconds } from '../event';
import { type AudioOutput, type Passage, Squelch } from '../squelch';
import type { XtcssEvent } from './event';
import { WORD_TONES } from './word';

/** The audio switches this far from a word, in the silence beside it: the shortest is 40 ms. */
const CLEARANCE_MS = 20;

/** The voice of a call and nothing else: no maintenance tone and, given enough delay, neither of its words. */
export class XtcssAudio implements AudioOutput<XtcssEvent> {
  private readonly squelch: Squelch<XtcssEvent>;
  /** Events, put off until the audio that they concern comes out of the delay. */
  private readonly waiting: { readonly position: number; readonly event: XtcssEvent }[] = [];
  private expander?: Processor;
  private position = 0;

  constructor(private readonly delayMs: number, private readonly makeExpander: () => Processor) {
    this.squelch = new Squelch({ delayMs, opens: ({ state, voice }) => state === 'call' && voice, filter: new IirFilter(VOICE_HIGH_PASS) });
  }

  push(samples: Float32Array, events: readonly XtcssEvent[]): readonly Passage[] {
    const { waiting, position: first } = this;
    for (const event of events) waiting.push({ position: Math.round(CORE_RATE * Math.max(event.at, this.dueSeconds(event))), event });
    this.position += samples.length;
    const passages: Passage[] = [];
    let done = 0;
    while (waiting.length && waiting[0].position <= this.position) {
      const [{ position, event }] = waiting.splice(0, 1);
      const part = samples.subarray(done, (done = Math.max(done, position - first)));
      passages.push(...this.expand(this.squelch.push(part, NO_EVENTS)));
      this.squelch.push(NO_SAMPLES, [{ ...event, at: toSeconds(first + done) }]);
      if (event.state === 'call') this.expander = event.compressed ? this.makeExpander() : undefined;
    }
    return [...passages, ...this.expand(this.squelch.push(samples.subarray(done), NO_EVENTS))];
  }

  end(events: readonly XtcssEvent[]): readonly Passage[] {
    return [...this.push(new Float32Array(msToSamples(this.delayMs)), events), ...this.expand(this.squelch.end())];
  }

  private dueSeconds({ at, start, state, reason, toneMs = 0 }: XtcssEvent): number {
    if (reason === 'end') return at + this.delayMs / 1000;
    if (start === undefined) return at;
    return start + (this.delayMs + (state === 'call' ? WORD_TONES * toneMs + CLEARANCE_MS : -CLEARANCE_MS)) / 1000;
  }

  private expand(passages: readonly Passage[]): readonly Passage[] {
    const { expander } = this;
    return expander ? passages.map((passage) => ({ ...passage, samples: expander.process(passage.samples).slice() })) : passages;
  }
}
