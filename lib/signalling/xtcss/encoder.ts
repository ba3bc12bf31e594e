// The sequencer: silence, four tones, the maintenance tone under a tone's length of silence and then the voice, and the
// end of message between two silences.
import { NO_SAMPLES, type Processor, type Signal, msToSamples } from '../../dsp/blocks';
import { concat } from '../../dsp/buffers';
import { dbToAmplitude } from '../../dsp/levels';
import { ToneSequence, pause } from '../../dsp/tone-sequence';
import { isRecord, naming, quote, toBoolean, toNumberIn } from '../../settings/values';
import { CtcssEncoder } from '../ctcss/encoder';
import { toneSteps } from '../selcall/encoder';
import type { XtcssSignalSettings } from './fields';
import {
  ADDRESSES, MAINTENANCE_HZ, OPTIONS, WORD_TONES, XTCSS_TONES, type XtcssCall, type XtcssWord,
  callOfWord, callWord, endWord, tonesOfWord, wordOfTones,
} from './word';

/** `what` is an address, the four tones ("4EB0"), or an object like a decoded event. Settings give what it leaves out. */
export function callFor(what: unknown, settings: Pick<XtcssSignalSettings, 'compressed' | 'option'>): XtcssCall {
  if (typeof what === 'string' && what.length === WORD_TONES) {
    const word = wordOfTones(what.toUpperCase());
    const call = word && callOfWord(word);
    if (!call) throw new Error(`${quote(what)} opens no call: two address digits are followed by C0, C1 or B0 to B3`);
    return call;
  }
  const given = isRecord(what) ? what : { address: what };
  const address = naming('address', () => toNumberIn(given.address, ADDRESSES));
  const option = given.option ?? settings.option;
  const voice = naming('voice', () => toBoolean(given.voice ?? option === undefined));
  return voice
    ? { address, voice, compressed: naming('compressed', () => toBoolean(given.compressed ?? settings.compressed)), option: 0 }
    : { address, voice, compressed: false, option: naming('option', () => toNumberIn(option ?? 0, OPTIONS)) };
}

/** Makes one call of a stream of audio. */
export class XtcssEncoder implements Processor {
  private readonly toneMs: number;
  private readonly mixer: CtcssEncoder;
  private readonly compressor?: Processor;
  private begun = false;

  /** `makeCompressor` is needed only if a compressed call carries any audio. */
  constructor(private readonly call: XtcssCall, private readonly settings: XtcssSignalSettings, makeCompressor?: () => Processor) {
    this.toneMs = Number(settings.toneMs);
    this.mixer = new CtcssEncoder({ tone: MAINTENANCE_HZ, levelDb: settings.maintenanceDb, reverseBurst: 'none', leadMs: this.toneMs });
    if (call.compressed) this.compressor = makeCompressor?.();
  }

  process(samples: Float32Array): Float32Array {
    if (!samples.length) return NO_SAMPLES;
    const body = this.mixer.process(this.compressor?.process(samples) ?? samples);
    if (this.begun) return body;
    this.begun = true;
    return concat([this.burst(callWord(this.call)), body]);
  }

  end(): Float32Array {
    if (!this.begun) return NO_SAMPLES;
    const tail = this.mixer.end();
    if (this.settings.omitEnd) return tail;
    return concat([tail, this.burst(endWord(this.call.address)), new Float32Array(msToSamples(this.toneMs))]);
  }

  /** A word, with the silence before it. */
  private burst(word: XtcssWord): Float32Array {
    const { toneMs } = this;
    const tones = new ToneSequence([pause(toneMs), ...toneSteps(tonesOfWord(word), { ...XTCSS_TONES, toneMs }, dbToAmplitude(this.settings.levelDb))]);
    return tones.read(tones.length);
  }
}

/** A whole call with no audio in it, whose maintenance tone lasts about `seconds`. */
export function callAlone(call: XtcssCall, settings: XtcssSignalSettings, seconds: number): Signal {
  const encoder = new XtcssEncoder(call, settings);
  const samples = concat([encoder.process(new Float32Array(msToSamples(1000 * seconds))), encoder.end()]);
  let position = 0;
  return { length: samples.length, read: (count) => samples.subarray(position, (position += count)) };
}
