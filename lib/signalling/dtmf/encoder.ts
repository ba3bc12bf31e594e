import type { Signal } from '../../dsp/blocks';
import { dbToAmplitude } from '../../dsp/levels';
import { ToneSequence, pause } from '../../dsp/tone-sequence';
import type { DtmfEncodeSettings } from './fields';
import { COLUMN_HZ, DTMF_KEYS, PAUSE_MARK, ROW_HZ, parseKeys } from './table';

export function encodeKeys(what: unknown, { toneMs, gapMs, pauseMs, levelDb, twistDb }: DtmfEncodeSettings): Signal {
  const twist = dbToAmplitude(twistDb);
  const low = dbToAmplitude(levelDb) / (1 + twist);
  return new ToneSequence([...parseKeys(what)].flatMap((key) => {
    if (key === PAUSE_MARK) return [pause(pauseMs)];
    const index = DTMF_KEYS.indexOf(key);
    const tones = [{ hz: ROW_HZ[index >> 2], amplitude: low }, { hz: COLUMN_HZ[index & 3], amplitude: low * twist }];
    // The last key has its gap too, so that it stays apart from the first of the next message.
    return [{ tones, ms: toneMs }, pause(gapMs)];
  }));
}
