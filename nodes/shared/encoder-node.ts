import type { NodeInitializer } from 'node-red';
import type { Signal } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import { quote } from '../../lib/settings/values';
import { defineNode } from './define-node';
import type { NodeForm, PACE_FIELDS } from './form';
import { takeChanges, withChanges } from './live-settings';
import { topicOf } from './message';
import { piecesOf, sendClip } from './send-clip';
import { TopicQueue } from './topic-queue';

interface EncoderParts<S> {
  create(payload: unknown, settings: S): Signal;
  /** What is being sent, for the status. Called only with a payload that `create` accepted. */
  describe?(payload: unknown, settings: S): string;
}

/** A node that turns each message into one stream of frames. `msg.settings` holds for that message alone. */
export function encoderNode<F extends typeof PACE_FIELDS>(form: NodeForm<F>, parts: EncoderParts<NoInfer<Settings<F>>>): NodeInitializer {
  return defineNode(form, (context) => {
    const { status, closed } = context;
    const queue = new TopicQueue(closed);
    return {
      input(msg) {
        // A page that was heard has the shape of one to send, and a radio that hears itself would send it for ever.
        if (msg.irq !== undefined) throw new Error('this is an event that was heard, not something to send; delete msg.irq to send it on purpose');
        const settings = withChanges(form, context.settings, takeChanges(form, msg));
        const signal = parts.create(msg.payload, settings);
        const text = parts.describe?.(msg.payload, settings) ?? (typeof msg.payload === 'string' ? msg.payload : quote(msg.payload));
        return queue.run(topicOf(msg), async () => {
          status.show('blue', 'dot', text);
          await sendClip((frame) => context.send(0, frame), { pieces: piecesOf(signal), cause: msg, pace: settings.pace, stop: closed });
          status.show('green', 'dot', text);
        });
      },
    };
  });
}
