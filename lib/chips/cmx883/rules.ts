// What the datasheet forbids the host, as warnings.
import { ADDRESSES, callOfWord, isEndWord } from '../../signalling/xtcss/word';
import { type Register, unpack } from '../core/register';
import type { Context } from './context';
import { P } from './program';
import { AUDIO_OUTPUT, IN_BAND, MODE, REGISTERS, SPECIAL_SUB_AUDIO, VOICE_FILTERS } from './registers';
import { CTCSS_HZ, NO_TONE, inBandTonesHz } from './tones';

const {
  SIGNAL_ROUTING, AUXILIARY_ADC_THRESHOLDS, AUXILIARY_ADC_CONTROL, POWER_DOWN_CONTROL, MODE_CONTROL,
  AUDIO_AND_DEVICE_ADDRESS_CONTROL: AUDIO_CONTROL, TX_IN_BAND_TONE, PROGRAMMING_REGISTER, XTCSS_TX_DATA, AUDIO_TONE,
} = REGISTERS;

type Rule = readonly [broken: number | boolean, section: string, text: string];

function report({ board }: Context, rules: readonly Rule[]): void {
  for (const [broken, section, text] of rules) if (broken) board.warn(section, text);
}

/** Checks a write before it is latched. */
export function checkWrite(context: Context, register: Register, word: number): void {
  const { latches } = context;
  const mode = latches.of(MODE_CONTROL);
  const power = latches.of(POWER_DOWN_CONTROL);
  const active = mode.MODE !== MODE.idle;
  if (register === PROGRAMMING_REGISTER) {
    report(context, [
      [active, '1.6.20', 'program only in Idle mode'],
      [power.RX_AUTO_START_UP, '1.6.7', 'clear Rx Auto start-up while programming'],
    ]);
  } else if (register === AUXILIARY_ADC_THRESHOLDS || register === AUXILIARY_ADC_CONTROL) {
    const { HIGH, LOW } = unpack(AUXILIARY_ADC_THRESHOLDS, word);
    report(context, [
      [power.AUX_ADC, register.section, 'disable the Aux ADC before changing its settings'],
      [register === AUXILIARY_ADC_THRESHOLDS && HIGH < LOW, '1.6.5', 'the high threshold is below the low one'],
    ]);
  } else if (register === MODE_CONTROL) {
    const next = unpack(MODE_CONTROL, word);
    report(context, [
      [next.MODE === MODE.reserved, '1.6.8', 'mode 11 is reserved'],
      [next.IN_BAND === IN_BAND.reserved, '1.6.8', 'in-band signalling 10 is reserved'],
      [next.MODE === MODE.idle && word, '1.6.8', 'clear the function bits when selecting Idle mode'],
      [
        next.VOICE && !mode.VOICE && next.IN_BAND && !mode.IN_BAND, '1.6.8',
        'enable voice and in-band signalling in separate writes',
      ],
    ]);
  } else if (register === AUDIO_CONTROL && active) {
    const [now, next] = [latches.of(AUDIO_CONTROL), unpack(AUDIO_CONTROL, word)];
    const voiceChanged = (['SCRAMBLE', 'COMPAND', 'VOICE_FILTER', 'EMPHASIS'] as const).some((field) => now[field] !== next[field]);
    const addressInUse = mode.IN_BAND === IN_BAND.xtcss || (mode.CTCSS && mode.MODE === MODE.receive);
    report(context, [
      [mode.VOICE && voiceChanged, '1.6.9', 'voice settings take effect only when the voice path is next started'],
      [
        addressInUse && now.DEVICE_ADDRESS !== next.DEVICE_ADDRESS, '1.6.8',
        'the device address takes effect only when its function is next started',
      ],
    ]);
  }
}

function receiveRules({ latches, program }: Context): Rule[] {
  const mode = latches.of(MODE_CONTROL);
  const { SCRAMBLE, COMPAND, SPECIAL_SUB_AUDIO: special } = latches.of(AUDIO_CONTROL);
  const outside = ({ BANDWIDTH }: { BANDWIDTH: number }, low: number): boolean => BANDWIDTH < low || BANDWIDTH > 0b1011;
  return [
    [mode.IN_BAND && (mode.DCS || mode.DCS_INVERSE), '1.5.3', 'Table 2 does not allow in-band tones or XTCSS with DCS'],
    [
      mode.IN_BAND && mode.CTCSS && special === SPECIAL_SUB_AUDIO.clone, '1.5.3',
      'Table 2 does not allow in-band tones or XTCSS with tone cloning',
    ],
    [
      mode.IN_BAND && mode.VOICE && (SCRAMBLE || COMPAND), '1.5.3',
      'Table 2 does not allow in-band tones or XTCSS with companding or scrambling',
    ],
    [special === SPECIAL_SUB_AUDIO.turnOff && !mode.CTCSS, '1.6.9', 'the DCS turn off tone is received only with CTCSS enabled'],
    [mode.IN_BAND && outside(program.of(P.TONE_DETECT), 0b1000), '1.6.20.2', 'the in-band bandwidth in P1.1 must be 1000 to 1011'],
    [mode.CTCSS && outside(program.of(P.SUB_AUDIO_DETECT), 0b0110), '1.6.20.3', 'the CTCSS bandwidth in P2.1 must be 0110 to 1011'],
  ];
}

function transmitRules({ latches, program }: Context): Rule[] {
  const mode = latches.of(MODE_CONTROL);
  const { EMPHASIS, DEVICE_ADDRESS: address, SPECIAL_SUB_AUDIO: special } = latches.of(AUDIO_CONTROL);
  const { TONE } = latches.of(TX_IN_BAND_TONE);
  const word = { address, s0: latches.of(XTCSS_TX_DATA).S0, s1: latches.of(XTCSS_TX_DATA).S1 };
  const subAudio = mode.CTCSS + mode.DCS + mode.DCS_INVERSE;
  const xtcss = mode.IN_BAND === IN_BAND.xtcss;
  return [
    [subAudio > 1, '1.6.8', 'only one of CTCSS, DCS and inverted DCS can be sent'],
    [xtcss && subAudio, '1.5.4', 'Table 7 does not allow XTCSS with CTCSS or DCS'],
    [mode.IN_BAND && mode.AUDIO_TONE, '1.6.8', 'the audio tone cannot be sent with in-band tones or XTCSS'],
    // Section 1.6.8 asks the same for XTCSS, but sections 1.5.4.5 and 1.5.5 enable the voice only after its tones.
    [mode.IN_BAND === IN_BAND.tone && !mode.VOICE, '1.6.8', 'Enable Voice must be set to send in-band tones'],
    [mode.IN_BAND === IN_BAND.tone && EMPHASIS, '1.6.8', 'in-band tones must not be pre-emphasised'],
    [
      mode.IN_BAND === IN_BAND.tone && TONE !== NO_TONE && !inBandTonesHz(program)[TONE], '1.5.3.4',
      `Table 6 has no frequency for code ${TONE}`,
    ],
    [mode.CTCSS && address >= CTCSS_HZ.length, '1.6.9', 'CTCSS tones are numbered 1 to 51'],
    [mode.CTCSS && special === SPECIAL_SUB_AUDIO.turnOff, '1.5.4.3', 'the DCS turn off tone is sent only with CTCSS disabled'],
    [xtcss && (address < ADDRESSES.min || address > ADDRESSES.max), '1.6.9', 'XTCSS addresses run from 1 to 99'],
    [xtcss && !callOfWord(word) && !isEndWord(word), '1.5.5', 'these S0 and S1 tones are reserved'],
    [(mode.IN_BAND || mode.AUDIO_TONE) && !program.toneAmplitude, '1.6.20.2', 'the tone level in P1.0 is 0, so nothing is sent'],
    [program.toneAmplitude > 0.75, '1.6.20.2', 'the tone level in P1.0 must be 1536 at most'],
    [subAudio && !program.subAudioAmplitude, '1.6.20.3', 'the sub-audio level in P2.0 is 0, so nothing is sent'],
  ];
}

/** Checks the registers as a whole. This waits until time moves, since a host may write them in any order. */
export function checkSetUp(context: Context): void {
  const { latches } = context;
  const mode = latches.of(MODE_CONTROL);
  const power = latches.of(POWER_DOWN_CONTROL);
  const { SCRAMBLE, COMPAND, EMPHASIS, VOICE_FILTER } = latches.of(AUDIO_CONTROL);
  const { HZ } = latches.of(AUDIO_TONE);
  report(context, [
    [latches.of(SIGNAL_ROUTING).AUDIO_OUTPUT === AUDIO_OUTPUT.reserved, '1.6.4', 'AUDIO output 11 is reserved'],
    [!VOICE_FILTERS[VOICE_FILTER], '1.6.9', 'voice filter mode 11 is reserved'],
    [
      mode.VOICE && SCRAMBLE && COMPAND, '1.5',
      `Table 1 ${EMPHASIS ? 'does not allow' : 'does not recommend'} companding with scrambling`,
    ],
    [mode.AUDIO_TONE && HZ && (HZ < 300 || HZ > 3000), '1.6.14', 'the audio tone must be from 300 to 3000 Hz'],
    [power.AUX_ADC && (!power.BIAS || power.DISABLE_XTAL), '1.5.2', 'the Aux ADC needs the bias and the crystal'],
    ...(mode.MODE === MODE.receive ? receiveRules(context) : mode.MODE === MODE.transmit ? transmitRules(context) : []),
  ]);
}
