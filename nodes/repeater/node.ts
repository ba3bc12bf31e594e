import { FRAME_MS } from '../../lib/audio/frame';
import type { Heard } from '../../lib/dispatch/calls';
import type { RepeaterCommand, RepeaterState } from '../../lib/dispatch/repeater/controller';
import { commandFor, hearEvent } from '../../lib/dispatch/repeater/events';
import { isRecord, messageOf, quote } from '../../lib/settings/values';
import { toSeconds } from '../../lib/signalling/event';
import { AudioInput } from '../shared/audio-input';
import { carriesAudio } from '../shared/carries-audio';
import { defineNode } from '../shared/define-node';
import { type Message, checkRoomFor, irqMessage, topicOf } from '../shared/message';
import { Channel } from './channel';
import { form } from './form';

const AUDIO = 0;
const IRQS = 1;

const COMMANDS = new Map<unknown, RepeaterCommand>([['on', 'on'], ['off', 'off'], ['ident', 'ident'], [true, 'on'], [false, 'off']]);

export default defineNode(form, (context) => {
  const { settings } = context;
  const channels = new Map<string, Channel>();
  /** How a channel starts, until a command with no topic changes it. */
  let enabled = settings.enabled;
  let ticker: NodeJS.Timeout | undefined;
  const input = new AudioInput(context, { open: (stream) => channelOf(stream.topic, stream.msg).open(stream) });

  function channelOf(topic: string, cause: Message): Channel {
    checkRoomFor(topic, channels);
    const channel = channels.get(topic) ?? new Channel({ ...settings, enabled }, cause, {
      frame: (frame) => context.send(AUDIO, frame),
      state: (state, at, latest) => report(topic, state, at, latest),
    });
    channels.set(topic, channel);
    ticker ??= setInterval(tick, FRAME_MS);
    return channel;
  }

  function tick(): void {
    const now = performance.now();
    for (const [topic, channel] of channels) {
      channel.tick(now);
      if (channel.spent && (channel.controller.state !== 'off') === enabled) channels.delete(topic);
    }
    if (channels.size) return;
    clearInterval(ticker);
    ticker = undefined;
  }

  function report(topic: string, state: RepeaterState, at: number, cause: Message): void {
    const event = { type: 'repeater', state, at: toSeconds(at) };
    input.status.report(topic, state);
    input.status.warn(state === 'timeout' ? 'input is stuck' : undefined);
    context.send(IRQS, irqMessage(cause, event, Date.now()));
  }

  function takeEvent(msg: Message, event: Heard): void {
    const { controller, timeline } = channelOf(topicOf(msg), msg);
    const command = commandFor(event, settings);
    const act = (): void => (command ? controller.command(command) : hearEvent(controller.receiver, event, settings));
    timeline.addEvent(event, act, (error) => context.node.error(messageOf(error), msg));
  }

  function takeCommand(msg: Message): void {
    const { payload } = msg;
    const topic = topicOf(msg);
    const command = COMMANDS.get(typeof payload === 'string' ? payload.trim().toLowerCase() : payload);
    if (!command) throw new Error(`msg.payload must be audio, an event, or one of "on", "off" and "ident", not ${quote(payload)}`);
    const reached = topic || !channels.size ? [channelOf(topic, msg)] : [...channels.values()];
    if (!topic && command !== 'ident') enabled = command === 'on';
    for (const { controller, timeline } of reached) {
      timeline.catchUp();
      controller.command(command);
    }
  }

  if (!enabled) input.status.report('', 'off');
  return {
    input(msg) {
      if (carriesAudio(msg)) return input.input(msg);
      return msg.irq !== undefined && isRecord(msg.payload) ? takeEvent(msg, { type: msg.irq, ...msg.payload }) : takeCommand(msg);
    },
    close() {
      input.close();
      clearInterval(ticker);
      for (const channel of channels.values()) channel.close();
    },
  };
});
