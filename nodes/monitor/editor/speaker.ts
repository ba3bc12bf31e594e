import { MU_LAW } from '../../../lib/audio/g711';
import { CORE_RATE } from '../../../lib/dsp/blocks';

/** Sound is queued this far ahead, to ride over the time between polls. */
const LEAD_SECONDS = 0.35;

/** Beyond this, sound is dropped, as when a file plays faster than real time. */
const MAX_QUEUED_SECONDS = 2.5;

export interface Source {
  showListening(on: boolean): void;
}

/** Plays one channel at a time. */
export class Speaker {
  source?: Source;
  private context?: AudioContext;
  private nextStart = 0;

  /** Call from a click, without which a browser makes no sound. */
  choose(source: Source | undefined): void {
    this.source?.showListening(false);
    void this.context?.close();
    this.source = source;
    // At the audio's own rate, pieces join without clicks.
    this.context = source && new AudioContext({ sampleRate: CORE_RATE });
    this.nextStart = 0;
    source?.showListening(true);
  }

  play(muLaw: Uint8Array): void {
    const { context } = this;
    if (!context || !muLaw.length || this.nextStart > context.currentTime + MAX_QUEUED_SECONDS) return;
    if (this.nextStart <= context.currentTime) this.nextStart = Math.round((context.currentTime + LEAD_SECONDS) * CORE_RATE) / CORE_RATE;
    const buffer = context.createBuffer(1, muLaw.length, CORE_RATE);
    buffer.copyToChannel(Float32Array.from(muLaw, (byte) => MU_LAW[byte]), 0);
    const piece = new AudioBufferSourceNode(context, { buffer });
    piece.connect(context.destination);
    piece.start(this.nextStart);
    this.nextStart += buffer.duration;
  }
}
