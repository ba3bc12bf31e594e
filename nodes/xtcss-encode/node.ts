import { IirFilter } from '../../lib/dsp/biquad';
import { NO_SAMPLES, type Processor } from '../../lib/dsp/blocks';
import { concat } from '../../lib/dsp/buffers';
import { VOICE_HIGH_PASS } from '../../lib/dsp/elliptic';
import type { Settings } from '../../lib/settings/fields';
import { isRecord } from '../../lib/settings/values';
import { XtcssEncoder, callAlone, callFor } from '../../lib/signalling/xtcss/encoder';
import { ADDRESSES } from '../../lib/signalling/xtcss/word';
import { inSeries } from '../../lib/voice/chains';
import { compressor } from '../../lib/voice/compandor';
import { defineNode } from '../shared/define-node';
import { takeChanges } from '../shared/live-settings';
import { type Message, topicOf } from '../shared/message';
import { processing } from '../shared/processor-node';
import { piecesOf, sendClip } from '../shared/send-clip';
import { TopicQueue } from '../shared/topic-queue';
import { form } from './form';

type NodeSettings = Settings<typeof form.fields>;

/** Twice the CMX883's slowest response to a sub-audio tone. */
const SILENT_CALL_SECONDS = 0.5;

function encoderFor(settings: NodeSettings): XtcssEncoder {
  return new XtcssEncoder(callFor(settings.address, settings), settings, () => inSeries(new IirFilter(VOICE_HIGH_PASS), compressor()));
}

/** A change of settings in mid-stream ends one call properly before the next begins. */
function sequencer(settings: NodeSettings): Processor & { retune(settings: NodeSettings): void } {
  let encoder = encoderFor(settings);
  let ending = NO_SAMPLES;
  const afterEnding = (samples: Float32Array): Float32Array => {
    const all = ending.length ? concat([ending, samples]) : samples;
    ending = NO_SAMPLES;
    return all;
  };
  return {
    process: (samples) => afterEnding(encoder.process(samples)),
    end: () => afterEnding(encoder.end()),
    retune(changed) {
      ending = afterEnding(encoder.end());
      encoder = encoderFor(changed);
    },
  };
}

/** Whether a message names a call instead of carrying audio. An Inject node that only changes settings still sends its timestamp. */
function namesCall({ payload, settings }: Message): boolean {
  if (typeof payload === 'number') return payload <= ADDRESSES.max || !isRecord(settings);
  return typeof payload === 'string' ? payload !== '' : isRecord(payload) && 'address' in payload;
}

export default defineNode(form, (context) => {
  const audio = processing(context, { create: sequencer, describe: ({ address }) => String(address) });
  const queue = new TopicQueue(context.closed);
  return {
    input(msg) {
      if (!namesCall(msg)) return audio.input(msg);
      const topic = topicOf(msg);
      const settings = audio.settingsFor(topic, takeChanges(form, msg));
      const call = callFor(msg.payload, { ...settings, option: settings.option ?? 0 });
      return queue.run(topic, () => {
        context.status.show('green', 'dot', String(call.address));
        const pieces = piecesOf(callAlone(call, settings, SILENT_CALL_SECONDS));
        return sendClip((frame) => context.send(0, frame), { pieces, cause: msg, pace: 'fast', stop: context.closed });
      });
    },
    close: () => audio.close(),
  };
});
