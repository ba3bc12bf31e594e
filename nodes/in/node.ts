import { readClip } from '../../lib/audio/files';
import type { LinkReport, ReceiverListener } from '../../lib/link/receive/contract';
import { Receiver } from '../../lib/link/receive/receiver';
import { messageOf } from '../../lib/settings/values';
import { accessTo } from '../broker/access';
import { type NodeContext, defineNode } from '../shared/define-node';
import { FrameWriter } from '../shared/frame-writer';
import { type Message, irqMessage } from '../shared/message';
import { sendClip } from '../shared/send-clip';
import { form } from './form';
import { LinkStatus } from './link-status';

const AUDIO = 0;
const STATE = 1;

const MAX_WAITING_FILES = 1000;
const MAX_WAITING_BYTES = 64 * 2 ** 20;

/** A flood of bad packets is counted in full on the second output, but only sampled in the log. */
const COMPLAINT_INTERVAL_MS = 1000;

type Context = NodeContext<typeof form.fields>;

function streamOpener({ RED, send }: Context): ReceiverListener['openStream'] {
  return (topic, time) => {
    // Node-RED would otherwise make an id for every frame.
    const cause = { topic, _msgid: RED.util.generateId() };
    const writer = new FrameWriter((frame) => send(AUDIO, frame), time);
    return {
      get offset() { return writer.offset; },
      set offset(offset) { writer.offset = offset; },
      write: (samples, carrier, frameLength) => writer.write(cause, samples, carrier === undefined ? {} : { carrier }, frameLength),
      end(samples, carrier, cut) {
        writer.write(cause, samples, { end: true, ...(cut && { cut }), ...(carrier !== undefined && { carrier }) });
      },
    };
  };
}

/** Plays files one at a time, since each decoder of compressed audio takes megabytes. */
function filePlayer({ node, send, closed }: Context): ReceiverListener['file'] {
  let last = Promise.resolve();
  let [files, bytes] = [0, 0];
  return (topic, { file, metadata, time }) => {
    if (files >= MAX_WAITING_FILES || bytes + file.length > MAX_WAITING_BYTES) {
      throw new Error(`a file was dropped, because ${files} are still waiting`);
    }
    const cause: Message = metadata ? { topic, call: metadata } : { topic };
    const sendFrame = (frame: Message): void => send(AUDIO, time ? { ...frame, audio: { ...(frame.audio as object), time } } : frame);
    const onWarning = (text: string): void => node.warn(`${topic}: ${text}`);
    files++;
    bytes += file.length;
    last = last
      .then(() => closed.throwIfAborted())
      .then(() => sendClip(sendFrame, { pieces: readClip(file, { onWarning }), cause, pace: 'fast', stop: closed }))
      .catch((error: unknown) => node.error(`${topic}: ${closed.aborted ? 'stopped before a file was played' : messageOf(error)}`, cause))
      .finally(() => {
        files--;
        bytes -= file.length;
      });
  };
}

export default defineNode(form, (context) => {
  const { RED, node, settings } = context;
  const access = accessTo(RED, settings.broker);
  const status = new LinkStatus(context.status);
  let complainedAt = -Infinity;

  const report = (topic: string | undefined, event: LinkReport): void => {
    const cause = topic === undefined ? {} : { topic };
    status.note(topic, event);
    context.send(STATE, irqMessage(cause, event, Date.now()));
    if (event.type === 'gateway' || !event.reason) return;
    if (event.type !== 'feed') return node.warn(`${event.type} ${event.state}: ${event.reason}`);
    if (performance.now() - complainedAt < COMPLAINT_INTERVAL_MS) return;
    complainedAt = performance.now();
    node.error(`${topic}: ${event.reason}`, cause);
  };

  const receiver = new Receiver(access, settings, {
    openStream: streamOpener(context), file: filePlayer(context), report, swept: (flowing) => status.show(flowing),
  });
  return { close: () => receiver.close() };
});
