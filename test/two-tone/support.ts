import { expect } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { TWO_TONE } from '../../lib/signalling/two-tone/scheme';
import { decodeAll, join, silence, tones } from '../support/signals';

export const LEVEL = 0.25;

export const decoder = (settings) => TWO_TONE.decoding.create(readSettings(TWO_TONE.decoding.fields, settings));
export const decode = (samples, settings, size) => decodeAll(decoder(settings), samples, size);

export const padded = (samples, lead = 0.6) => join(silence(lead), samples, silence(1.5));

/** Tones from [hz, seconds] steps, with silence around them. */
export const sent = (...steps) => padded(tones(steps));

const tonesOf = (event) => (event.type === 'two-tone' ? [event.a, event.b] : [event.hz]);

export const isPage = (event, page, share = 0.003) =>
  tonesOf(event).length === page.length && tonesOf(event).every((hz, i) => Math.abs(hz / page[i] - 1) <= share);

/** Each page is [a, b] or [hz], and must be measured within 0.3%. */
export function expectPages(events, pages, share) {
  expect(events.map((event, i) => (pages[i] && isPage(event, pages[i], share) ? pages[i] : tonesOf(event)))).toEqual(pages);
}
