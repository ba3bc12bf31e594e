import { CORE_RATE, type Signal } from '../../dsp/blocks';
import { dbToAmplitude } from '../../dsp/levels';
import { ToneSequence, type ToneStep, pause } from '../../dsp/tone-sequence';
import { isRecord, quote, toText } from '../../settings/values';
import type { ToneSettings } from './fields';
import { MORSE_RAMP_MS, morseSteps } from './morse';
import { MAX_STEPS, NOTE_MS, parseTune, startsLikeTune } from './tune';

function morseIn(what: unknown, always: boolean): string | undefined {
  if (isRecord(what)) return what.morse === undefined ? undefined : toText(what.morse);
  if (typeof what === 'string') return always || !startsLikeTune(what) ? what : undefined;
  return always && typeof what === 'number' ? toText(what) : undefined;
}

function repeated(once: readonly ToneStep[], { times, gapMs }: ToneSettings): ToneStep[] {
  const ms = times * once.reduce((sum, step) => sum + step.ms, gapMs) - gapMs;
  if (ms > NOTE_MS.max) throw new Error(`a sound lasts at most ${NOTE_MS.max / 1000} s, but this one would last ${Math.ceil(ms / 1000)} s`);
  if (times * (once.length + 1) - 1 > MAX_STEPS) throw new Error(`a sound has at most ${MAX_STEPS} changes of tone`);
  return Array<ToneStep[]>(times).fill([pause(gapMs), ...once]).flat().slice(1);
}

/** `what` is a tune in any of its forms, other text to send as Morse, or `{ morse }`. */
export function toneSignal(what: unknown, settings: ToneSettings): Signal {
  const { toneMs, warbleMs, wpm, morseHz } = settings;
  const amplitude = dbToAmplitude(settings.levelDb);
  const text = morseIn(what, settings.morse);
  const steps = text === undefined ? parseTune(what, { ms: toneMs, warbleMs, amplitude }) : morseSteps(text, { wpm, hz: morseHz, amplitude });
  if (!steps.length) throw new Error(`there is nothing to send in ${quote(what)}`);
  return new ToneSequence(repeated(steps, settings), CORE_RATE, text === undefined ? undefined : MORSE_RAMP_MS);
}
