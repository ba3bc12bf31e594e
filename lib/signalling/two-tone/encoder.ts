import type { Signal } from '../../dsp/blocks';
import { dbToAmplitude } from '../../dsp/levels';
import { ToneSequence, pause, toneStep } from '../../dsp/tone-sequence';
import type { TwoToneEncodeSettings } from './fields';
import { parsePages } from './pages';
import { TIMINGS } from './table';

export function encodePages(what: unknown, settings: TwoToneEncodeSettings): Signal {
  const timing = TIMINGS[settings.timing];
  const { aMs = timing.aMs, gapMs = timing.gapMs, bMs = timing.bMs, longToneMs = timing.longMs } = settings;
  const amplitude = dbToAmplitude(settings.levelDb);
  return new ToneSequence(parsePages(what, settings.plan).flatMap((page, i) => [
    pause(i ? settings.pauseMs : 0),
    ...('hz' in page
      ? [toneStep(page.hz, longToneMs, amplitude)]
      : [toneStep(page.a, aMs, amplitude), pause(gapMs), toneStep(page.b, bMs, amplitude)]),
  ]));
}
