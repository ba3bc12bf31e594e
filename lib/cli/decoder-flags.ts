// The flags of `decode` that choose the decoders and set them up.
import type { Decoder } from '../dsp/blocks';
import { type Fields, type Settings, field } from '../settings/fields';
import { quote, toText } from '../settings/values';
import { FLOOR_FIELD } from '../signalling/common-fields';
import type { SignalEvent } from '../signalling/events';
import { Receiver } from '../signalling/receiver';
import type { Decoding } from '../signalling/scheme';
import { SCHEMES } from '../signalling/schemes';

const DECODINGS = new Map<string, Decoding>(Object.entries(SCHEMES).flatMap(([name, { decoding }]) => (decoding ? [[name, decoding]] : [])));
const NAMES = [...DECODINGS.keys()];

/** A decoder's setting is --SCHEME-SETTING, but for the floor, which they share, and the tone set, which is most used. */
function keyFor(scheme: string, key: string): string {
  if (key === 'floorDb' || (scheme === 'selcall' && key === 'toneSet')) return key;
  return `${scheme}-${key}`.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

const ONLY_FIELD = field<readonly string[]>({
  label: 'Decoders to run', default: NAMES, placeholder: 'all', hint: `Some of ${NAMES.join(',')}.`,
  parse(value) {
    const names = toText(value).toLowerCase().split(/[\s,]+/).filter(Boolean);
    const unknown = names.length ? names.find((name) => !DECODINGS.has(name)) : value;
    if (unknown !== undefined) throw new Error(`${quote(unknown)} is not one of ${NAMES.join(', ')}`);
    return NAMES.filter((name) => names.includes(name));
  },
});

export const DECODER_FLAGS: Fields = {
  only: ONLY_FIELD,
  floorDb: FLOOR_FIELD,
  ...Object.fromEntries([...DECODINGS].flatMap(([scheme, { fields }]) => Object.entries(fields).map(([key, spec]) => [keyFor(scheme, key), spec]))),
};

/** Throws if the settings contradict each other. */
export function createReceiver(flags: Settings<Fields>): Decoder<SignalEvent> {
  const chosen = [...DECODINGS].filter(([scheme]) => (flags.only as readonly string[]).includes(scheme));
  return new Receiver((frontEnd) => chosen.map(([scheme, decoding]) =>
    decoding.create(Object.fromEntries(Object.keys(decoding.fields).map((key) => [key, flags[keyFor(scheme, key)]])), frontEnd)));
}
