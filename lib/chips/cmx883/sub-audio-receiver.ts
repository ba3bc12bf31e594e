import { TURN_OFF_HZ } from '../../signalling/dcs/codes';
import { UNLISTED } from '../../signalling/tone-meter/detector';
import { ALL_CALL, MAINTENANCE_HZ } from '../../signalling/xtcss/word';
import { tolerancePercent } from '../core/bandwidth';
import { CtcssListener, DcsListener } from '../core/sub-audio';
import { Switched } from '../core/switched';
import { type Context, thresholdDb } from './context';
import { P } from './program';
import { REGISTERS, SPECIAL_SUB_AUDIO, SUB_AUDIO_STATUS } from './registers';
import { CTCSS_HZ, INVALID_TONE, NO_TONE } from './tones';

const { MODE_CONTROL, AUDIO_AND_DEVICE_ADDRESS_CONTROL } = REGISTERS;

/** The two special tones, numbered on from Table 3. */
const TURN_OFF = CTCSS_HZ.length;
const MAINTENANCE = TURN_OFF + 1;
const TONES_HZ = [...CTCSS_HZ, TURN_OFF_HZ, MAINTENANCE_HZ];

const CLONED_TONES = Array.from({ length: ALL_CALL - 1 }, (_, i) => i + 1);

/** Section 1.6.20.3. */
const THRESHOLD_STEP_MILLIVOLTS = 2;
const DROP_OUT_STEP_MS = 8;

/** Section 1.8.1, note 54: the chip rides out this much more than the time programmed. */
const BUILT_IN_HOLD_MS = 40;

/** CTCSS and DCS, and their part of TONE STATUS. */
export class SubAudioReceiver {
  status = { SUB_AUDIO_STATUS: SUB_AUDIO_STATUS.none, CTCSS_CODE: NO_TONE };
  private readonly ctcss = new Switched<CtcssListener>();
  private readonly dcs = [false, true].map((inverted) => ({ inverted, listener: new Switched<DcsListener>(), present: false }));
  private tone: number | undefined;
  private address = 0;

  constructor(private readonly context: Context) {}

  /** Whether a tone that the host wants is sounding. */
  get toneDetected(): boolean {
    return this.tone !== undefined && this.tone !== UNLISTED;
  }

  /** `maintained`: an XTCSS call has been heard, so its maintenance tone is wanted. */
  configure(maintained: boolean): void {
    const { board, latches, program } = this.context;
    const mode = latches.of(MODE_CONTROL);
    const { SPECIAL_SUB_AUDIO: special, DEVICE_ADDRESS } = latches.of(AUDIO_AND_DEVICE_ADDRESS_CONTROL);
    const settings = {
      minLevelDb: thresholdDb(THRESHOLD_STEP_MILLIVOLTS * program.of(P.SUB_AUDIO_DETECT).THRESHOLD),
      holdMs: BUILT_IN_HOLD_MS + DROP_OUT_STEP_MS * program.of(P.SUB_AUDIO_DROP_OUT).TIME,
    };
    const onTone = (tone: number | undefined): void => this.report(() => (this.tone = tone));
    if (this.ctcss.update(mode.CTCSS, () => new CtcssListener(board, { ...settings, onChange: onTone }))) {
      [this.tone, this.address] = [undefined, DEVICE_ADDRESS];
    }
    for (const dcs of this.dcs) {
      const { word, bits } = program.dcsPattern;
      const onChange = (present: boolean): void => this.report(() => (dcs.present = present));
      const build = (): DcsListener => new DcsListener(board, { ...settings, word: dcs.inverted ? ~word : word, bits, onChange });
      if (dcs.listener.update(dcs.inverted ? mode.DCS_INVERSE : mode.DCS, build)) dcs.present = false;
    }
    this.status = this.currentStatus();
    const wanted = [
      ...(special === SPECIAL_SUB_AUDIO.clone ? CLONED_TONES : CTCSS_HZ[this.address] ? [this.address] : []),
      ALL_CALL,
      ...(special === SPECIAL_SUB_AUDIO.turnOff && (mode.DCS || mode.DCS_INVERSE) ? [TURN_OFF] : []),
      ...(maintained ? [MAINTENANCE] : []),
    ];
    const tonesHz = TONES_HZ.map((hz, tone) => (wanted.includes(tone) ? hz * board.speed : 0));
    this.ctcss.part?.listenFor(tonesHz, tolerancePercent(program.of(P.SUB_AUDIO_DETECT).BANDWIDTH));
  }

  push(samples: Float32Array): void {
    this.ctcss.part?.push(samples);
    for (const { listener } of this.dcs) listener.part?.push(samples);
  }

  private currentStatus(): SubAudioReceiver['status'] {
    const { tone, dcs: [normal, inverted] } = this;
    const special = tone === TURN_OFF ? SUB_AUDIO_STATUS.turnOff
      : tone === MAINTENANCE ? SUB_AUDIO_STATUS.maintenance
      : normal.present ? SUB_AUDIO_STATUS.dcs
      : inverted.present ? SUB_AUDIO_STATUS.invertedDcs
      : SUB_AUDIO_STATUS.none;
    return { SUB_AUDIO_STATUS: special, CTCSS_CODE: special ? NO_TONE : tone === UNLISTED ? INVALID_TONE : tone ?? NO_TONE };
  }

  /** Sections 1.6.17 and 1.6.19. */
  private report(change: () => void): void {
    const before = this.status;
    change();
    const after = (this.status = this.currentStatus());
    if (after.CTCSS_CODE !== before.CTCSS_CODE && !(before.CTCSS_CODE === NO_TONE && after.CTCSS_CODE === INVALID_TONE)) {
      this.context.raise('CTCSS_STATE_CHANGE');
    }
    if (after.SUB_AUDIO_STATUS === before.SUB_AUDIO_STATUS) return;
    for (const special of [before.SUB_AUDIO_STATUS, after.SUB_AUDIO_STATUS]) {
      if (special) this.context.raise(special === SUB_AUDIO_STATUS.maintenance ? 'CTCSS_STATE_CHANGE' : 'DCS_STATE_CHANGE');
    }
  }
}
