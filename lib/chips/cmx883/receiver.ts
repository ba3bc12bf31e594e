import { atRate } from '../../dsp/at-rate';
import type { Processor } from '../../dsp/blocks';
import { addInto } from '../../dsp/mixing';
import { ToneSource } from '../../dsp/tone-source';
import { type ToneDetector, UNLISTED, firstMatch } from '../../signalling/tone-meter/detector';
import { ALL_CALL } from '../../signalling/xtcss/word';
import { receiveChain } from '../../voice/chains';
import { deEmphasis } from '../../voice/filters';
import { tolerancePercent } from '../core/bandwidth';
import { pack } from '../core/register';
import { Switched } from '../core/switched';
import { toneDetector } from '../core/tone-detector';
import { type Context, thresholdDb, voicePath } from './context';
import { P } from './program';
import { IN_BAND, REGISTERS } from './registers';
import { SubAudioReceiver } from './sub-audio-receiver';
import { NORMAL_TONE, NO_TONE, UNRECOGNISED_TONE, inBandTonesHz } from './tones';
import { XtcssFramer } from './xtcss-framer';

const { MODE_CONTROL, AUDIO_AND_DEVICE_ADDRESS_CONTROL, AUDIO_TONE, TONE_STATUS, XTCSS_RX_DATA } = REGISTERS;

/** Chosen to give the response, de-response and dropout immunity of section 1.8.1. */
const DETECTOR = { minHz: 400, maxHz: 3000, windowMs: 16, confirmMs: 6, dropoutMs: 32 };

/** Section 1.6.20.2. */
const THRESHOLD_STEP_MILLIVOLTS = 3.63;

/** How long after a tone's start the detector names it, and how long after its end it last has it. */
const START_LAG_MS = 20;
const END_LAG_MS = 6;

interface InBand {
  readonly detector: ToneDetector;
  readonly filter?: Processor;
  readonly xtcss?: { readonly framer: XtcssFramer; readonly address: number; called: boolean; inhibited: boolean };
}

/** Receive mode: voice, in-band tones and XTCSS, beside the sub-audio decoders. */
export class Receiver {
  private readonly subAudio: SubAudioReceiver;
  private readonly voice = new Switched<Processor>();
  private readonly inBand = new Switched<InBand>();
  private readonly tone: ToneSource;
  private code = NO_TONE;

  constructor(private readonly context: Context, private readonly onXtcss: (word: number) => void) {
    this.subAudio = new SubAudioReceiver(context);
    this.tone = new ToneSource(context.board.sampleRate);
  }

  get toneStatus(): number {
    return pack(TONE_STATUS, { ...this.subAudio.status, IN_BAND_TONE: this.code });
  }

  configure(): void {
    const { context } = this;
    const mode = context.latches.of(MODE_CONTROL);
    const listening = mode.IN_BAND === IN_BAND.tone || mode.IN_BAND === IN_BAND.xtcss;
    this.voice.update(mode.VOICE && !mode.AUDIO_TONE, () => voicePath(context, receiveChain));
    if (this.inBand.update(listening, () => this.newInBand(), mode.IN_BAND)) this.code = NO_TONE;
    this.subAudio.configure(this.inBand.part?.xtcss?.called ?? false);
  }

  /** Adds the voice, or the audio tone, to `out`. */
  run(input: Float32Array, out: Float32Array): void {
    const { board, latches, program } = this.context;
    const { VOICE, AUDIO_TONE: toneEnabled } = latches.of(MODE_CONTROL);
    const { detector, filter } = this.inBand.part ?? {};
    this.subAudio.push(input);
    detector?.push(filter && VOICE ? filter.process(input) : input);
    if (this.voice.part) addInto(out, this.voice.part.process(input));
    if (toneEnabled) this.tone.addTo(out, latches.of(AUDIO_TONE).HZ * board.speed, program.toneAmplitude);
    this.watchXtcss();
  }

  private newInBand(): InBand {
    const { board, latches, program } = this.context;
    const { THRESHOLD, BANDWIDTH } = program.of(P.TONE_DETECT);
    const { EMPHASIS, DEVICE_ADDRESS } = latches.of(AUDIO_AND_DEVICE_ADDRESS_CONTROL);
    const tonesHz = inBandTonesHz(program).map((hz) => hz * board.speed);
    const xtcss = latches.of(MODE_CONTROL).IN_BAND === IN_BAND.xtcss;
    const framer = new XtcssFramer(program.xtcssToneMs / board.speed);
    const emphasised = EMPHASIS && program.of(P.TONE_TX_LEVEL).DE_EMPHASIS;
    return {
      detector: toneDetector(board, { ...DETECTOR, minLevelDb: thresholdDb(THRESHOLD_STEP_MILLIVOLTS * THRESHOLD) }, {
        match: (hz) => firstMatch(tonesHz, hz, tolerancePercent(BANDWIDTH)),
        onChange: (code) => (xtcss ? this.hearXtcss(code) : this.hearTone(code === UNLISTED ? UNRECOGNISED_TONE : code ?? NO_TONE)),
      }),
      filter: emphasised ? atRate(deEmphasis(), board.coreRate, board.sampleRate) : undefined,
      xtcss: xtcss ? { framer, address: DEVICE_ADDRESS, called: false, inhibited: false } : undefined,
    };
  }

  /** Section 1.6.19: a change between no tone and an unrecognised one is not flagged. */
  private hearTone(code: number): void {
    if ([this.code, code].some((each) => each !== NO_TONE && each !== UNRECOGNISED_TONE)) {
      this.context.raise('IN_BAND_TONE_STATE_CHANGE');
    }
    this.code = code;
  }

  private hearXtcss(code: number | undefined): void {
    const { detector, xtcss } = this.inBand.part ?? {};
    if (!detector || !xtcss) return;
    if (code === undefined || code < NORMAL_TONE) return xtcss.framer.hear(undefined, detector.lastHeardMs - END_LAG_MS);
    xtcss.framer.hear(code - NORMAL_TONE, detector.nowMs - START_LAG_MS);
    if (xtcss.framer.toneCount === 1) xtcss.inhibited = this.subAudio.toneDetected;
  }

  /** Section 1.5.3.5. Only a sub-audio tone that outlasts the sequence inhibits it, for a closing burst follows hard on one. */
  private watchXtcss(): void {
    const { detector, xtcss } = this.inBand.part ?? {};
    const word = detector && xtcss?.framer.take(detector.nowMs);
    if (!word || !xtcss || (xtcss.inhibited && this.subAudio.toneDetected)) return;
    if (word.address !== xtcss.address && word.address !== ALL_CALL) return;
    xtcss.called = true;
    this.subAudio.configure(true);
    this.onXtcss(pack(XTCSS_RX_DATA, { S1: word.s1, S0: word.s0, ADDRESS: word.address }));
    this.context.raise('XTCSS_4_TONE_SET_COMPLETE');
  }
}
