import { dbToAmplitude } from '../../dsp/levels';
import { type ToneStep, pause, toneStep } from '../../dsp/tone-sequence';
import { isRecord } from '../../settings/values';
import { tonesFor } from './code';
import { type SelcallEncodeSettings, chosenSets } from './fields';
import { TONE_NAMES, type ToneSet } from './tone-sets';

// Motorola 5/6-tone paging, as in the Zetron Model 15 manual.
const PREAMBLE_MS = 690;
const PREAMBLE_GAP_MS = 65;
const EEA_PREAMBLE_GAP_MS = 100;
const EIA_X_TONE_MS = 65;
const X_TONES: Readonly<Record<string, string>> = { EIA: 'C', CCIR: 'C', CCIR2: 'C', ZVEI1: 'A', EEA: 'A', 'EEA-CML': 'A' };

/** One step for each of `tones`, which already has its repeat tones. */
export function toneSteps(tones: string, set: ToneSet, amplitude: number): ToneStep[] {
  return [...tones].map((tone) => {
    const hz = set.hz[TONE_NAMES.indexOf(tone)];
    if (!hz) throw new Error(`the ${set.name} set has no tone ${tone}`);
    return toneStep(hz, set.toneMs, amplitude);
  });
}

/** `what` is a code, or a decoded event to send again. */
export function selcallSteps(what: unknown, settings: SelcallEncodeSettings): ToneStep[] {
  const [set] = chosenSets(settings);
  const held = (tone: string, ms: number): ToneStep => ({ ...toneSteps(tone, set, dbToAmplitude(settings.levelDb))[0], ms });
  const tones = tonesFor(isRecord(what) ? what.code : what, settings.separator);
  const steps = [...tones].map((tone, i) => held(tone, (i === 0 && settings.firstToneMs) || set.toneMs));
  if (settings.preamble !== undefined) {
    steps.unshift(held(settings.preamble, PREAMBLE_MS), pause(set.name.startsWith('EEA') ? EEA_PREAMBLE_GAP_MS : PREAMBLE_GAP_MS));
  }
  if (settings.xTone) {
    if (!X_TONES[set.name]) throw new Error(`5/6-tone paging has no X tone in the ${set.name} set, only in ${Object.keys(X_TONES).join(', ')}`);
    steps.push(held(X_TONES[set.name], set.name === 'EIA' ? EIA_X_TONE_MS : set.toneMs));
  }
  return steps;
}
