import { type ToneStep, pause, toneStep } from '../../dsp/tone-sequence';
import { quote } from '../../settings/values';

/** ITU-R M.1677-1, then the signs and letters that amateurs add to it. */
const CODES = new Map(Object.entries({
  A: '.-', B: '-...', C: '-.-.', D: '-..', E: '.', F: '..-.', G: '--.', H: '....', I: '..', J: '.---', K: '-.-', L: '.-..', M: '--',
  N: '-.', O: '---', P: '.--.', Q: '--.-', R: '.-.', S: '...', T: '-', U: '..-', V: '...-', W: '.--', X: '-..-', Y: '-.--', Z: '--..',
  0: '-----', 1: '.----', 2: '..---', 3: '...--', 4: '....-', 5: '.....', 6: '-....', 7: '--...', 8: '---..', 9: '----.',
  É: '..-..', '.': '.-.-.-', ',': '--..--', ':': '---...', '?': '..--..', "'": '.----.', '-': '-....-', '/': '-..-.',
  '(': '-.--.', ')': '-.--.-', '"': '.-..-.', '=': '-...-', '+': '.-.-.', '@': '.--.-.',
  '!': '-.-.--', '&': '.-...', ';': '-.-.-.', _: '..--.-', $: '...-..-', Ä: '.-.-', Å: '.--.-', Ñ: '--.--', Ö: '---.', Ü: '..--',
}));

const MAX_MORSE_CHARACTERS = 500;

/** The standard word, PARIS, is 50 dots long. */
const DOT_MS_AT_1_WPM = 60000 / 50;

/** Softer keying than other tones get, since key clicks are heard on every element. For ToneSequence. */
export const MORSE_RAMP_MS = 5;

interface MorseStyle {
  readonly wpm: number;
  readonly hz: number;
  readonly amplitude: number;
}

function codeOf(character: string): string {
  const code = CODES.get(character);
  if (!code) throw new Error(`Morse code has no ${quote(character)}`);
  return code;
}

/** Letters in angle brackets, such as <SK>, are run together as one sign. There is no pause before or after. */
export function morseSteps(text: string, { wpm, hz, amplitude }: MorseStyle): ToneStep[] {
  if (text.length > MAX_MORSE_CHARACTERS) throw new Error(`Morse text has at most ${MAX_MORSE_CHARACTERS} characters, not ${text.length}`);
  const dotMs = DOT_MS_AT_1_WPM / wpm;
  const [dot, dash] = [1, 3].map((dots) => toneStep(hz, dots * dotMs, amplitude));
  const [elementGap, letterGap, wordGap] = [1, 3, 7].map((dots) => pause(dots * dotMs));
  const steps: ToneStep[] = [];
  let gap: ToneStep | undefined;
  for (const word of text.normalize().toUpperCase().match(/\S+/g) ?? []) {
    for (const [sign, joined = sign] of word.matchAll(/<(\w+)>|./gu)) {
      for (const element of [...joined].map(codeOf).join('')) {
        if (gap) steps.push(gap);
        steps.push(element === '.' ? dot : dash);
        gap = elementGap;
      }
      gap = letterGap;
    }
    gap = wordGap;
  }
  return steps;
}
