import { resolve } from 'node:path';
import { encodeWav } from '../../lib/audio/files/wav-writer';
import { beginsCall, timeOf } from '../../lib/dispatch/calls';
import type { Recording } from '../../lib/dispatch/recorder/recorder';
import { recordingName, saveWav } from '../../lib/dispatch/recorder/save';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { roundTo } from '../../lib/dsp/levels';
import { isRecord, messageOf } from '../../lib/settings/values';
import { AudioInput } from '../shared/audio-input';
import { carriesAudio } from '../shared/carries-audio';
import { defineNode } from '../shared/define-node';
import { type Message, checkRoomFor, passedOn, topicOf } from '../shared/message';
import { Channel, TICK_MS } from './channel';
import { form } from './form';

const RECORDINGS = 0;
const NO_VOICE = 1;

const STATES = { waiting: 'waiting for voice', recording: 'recording' };

export default defineNode(form, (context) => {
  const { settings, node } = context;
  const channels = new Map<string, Channel>();
  const saving = new Set<Promise<void>>();
  const input = new AudioInput(context, { open: (stream) => channelOf(stream.topic).open(stream) });
  const ticker = setInterval(tick, TICK_MS);

  function channelOf(topic: string): Channel {
    checkRoomFor(topic, channels);
    const channel = channels.get(topic) ?? new Channel(settings, (recording) => deliver(topic, recording));
    channels.set(topic, channel);
    return channel;
  }

  function tick(): void {
    for (const [topic, channel] of channels) {
      channel.tick();
      const { state } = channel.recorder;
      if (state !== 'idle') input.status.report(topic, STATES[state]);
      if (channel.spent) channels.delete(topic);
    }
  }

  function deliver(topic: string, { samples, calls: triggers, hasVoice, reason }: Recording<Message>): void {
    const calls = triggers.map(({ payload }) => payload).filter(isRecord);
    const name = [...new Set(calls.map((call) => call.name).filter((given) => typeof given === 'string'))].join(', ');
    const heard = timeOf(calls[0] ?? {});
    const time = new Date(Number.isNaN(heard) ? Date.now() : heard);
    const seconds = roundTo(samples.length / CORE_RATE, 2);
    const wav = encodeWav(samples, CORE_RATE);
    const recording = { name, time: time.toISOString(), seconds, reason };
    const msg = { ...passedOn(triggers[0]), ...(topic && { topic }), payload: wav, calls, recording };
    const output = hasVoice ? RECORDINGS : NO_VOICE;
    input.status.report(topic, hasVoice ? `recorded ${seconds.toFixed(1)} s` : 'no voice');
    // A redeploy just before the first word is clear must not lose it.
    if (!settings.folder || !samples.length || reason === 'no-voice') return context.send(output, msg);
    const saved = saveWav(resolve(settings.folder), recordingName(time, topic, name), wav).then(
      (filename) => context.send(output, { ...msg, filename }),
      (error: unknown) => {
        node.error(`the recording could not be saved: ${messageOf(error)}`, { topic });
        context.send(output, msg);
      },
    ).finally(() => saving.delete(saved));
    saving.add(saved);
  }

  function trigger(msg: Message): void {
    const topic = topicOf(msg);
    const event = isRecord(msg.payload) ? msg.payload : {};
    if (msg.irq !== undefined && !beginsCall(event)) return;
    const stops = msg.payload === false || msg.payload === 'stop';
    const reached = topic || !channels.size ? [channelOf(topic)] : [...channels.values()];
    for (const channel of reached) {
      if (stops) channel.stop();
      else channel.timeline.addEvent(event, () => channel.recorder.trigger(msg, channel.cueOf(event)), (error) => node.error(messageOf(error), msg));
    }
  }

  return {
    input: (msg) => (carriesAudio(msg) ? input.input(msg) : trigger(msg)),
    async close() {
      clearInterval(ticker);
      input.close();
      for (const channel of channels.values()) channel.stop();
      await Promise.all(saving);
    },
  };
});
