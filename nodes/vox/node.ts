import { isRecord, naming, toNumberIn } from '../../lib/settings/values';
import { Squelch } from '../../lib/signalling/squelch';
import { VoxDecoder } from '../../lib/signalling/vox/decoder';
import type { VoxEvent } from '../../lib/signalling/vox/event';
import { COUNTS_RANGE, DB_RANGE } from '../../lib/signalling/vox/fields';
import { decoding } from '../shared/decoder-node';
import { defineNode } from '../shared/define-node';
import { takeChanges } from '../shared/live-settings';
import { type Message, irqMessage, topicOf } from '../shared/message';
import { form } from './form';
import { Readings } from './readings';

/** The level that a message carries, unless it carries audio or only settings. */
function readingIn({ payload, settings }: Message, unit: string): number | undefined {
  if (typeof payload !== 'number' && typeof payload !== 'string') return undefined;
  try {
    return naming('the reading in msg.payload', () =>
      toNumberIn(typeof payload === 'string' ? payload.replace(/dBm$/i, '') : payload, unit === 'db' ? DB_RANGE : COUNTS_RANGE));
  } catch (error) {
    // An Inject node that changes settings still sends its timestamp.
    if (isRecord(settings)) return undefined;
    throw error;
  }
}

export default defineNode(form, (context) => {
  const audio = decoding(context, {
    create: (settings) => new VoxDecoder(settings),
    audio: ({ delayMs }) => new Squelch<VoxEvent>({ delayMs, opens: ({ state }) => state === 'on' }),
  });
  const readings = new Readings((event, cause) => {
    const topic = topicOf(cause);
    context.status.show(event.state === 'on' ? 'green' : 'blue', 'dot', topic ? `${topic}: ${event.state}` : event.state);
    context.send(0, irqMessage(cause, event, Date.now()));
  });
  return {
    input(msg) {
      const topic = topicOf(msg);
      const level = readingIn(msg, context.settings.unit);
      if (level !== undefined) return readings.take(topic, msg, level, audio.settingsFor(topic, takeChanges(form, msg)));
      const changesSettings = isRecord(msg.settings);
      const pending = audio.input(msg);
      if (changesSettings) readings.retune((channel) => audio.settingsFor(channel));
      return pending;
    },
    close() {
      readings.close();
      audio.close();
    },
  };
});
