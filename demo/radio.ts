// A simulated radio behind a real gateway.
import { setTimeout } from 'node:timers/promises';
import { FRAME_MS } from '../lib/audio/frame';
import { CORE_RATE, msToSamples } from '../lib/dsp/blocks';
import { type Gateway, createGateway } from '../lib/link/gateway';
import type { InputPort, InputSink } from '../lib/link/ports/port';
import { messageOf } from '../lib/settings/values';
import type { Traffic } from './traffic';

const FRAME_SAMPLES = msToSamples(FRAME_MS);

/** After a longer hold-up, as when the computer slept, the traffic carries on instead of racing to catch up. */
const MAX_LATE_MS = 1000;

function receiverOf(traffic: Traffic, onFault: (text: string) => void): InputPort {
  let closed = false;
  async function play(sink: InputSink): Promise<void> {
    await sink.room();
    let due = performance.now();
    for await (const { samples, carrier } of traffic) {
      for (let at = 0; at < samples.length; at += FRAME_SAMPLES) {
        const frame = samples.subarray(at, at + FRAME_SAMPLES);
        due = Math.max(due, performance.now() - MAX_LATE_MS) + (1000 * frame.length) / CORE_RATE;
        if (due > performance.now()) await setTimeout(due - performance.now());
        if (closed) return;
        sink.audio(frame, CORE_RATE, carrier);
      }
    }
  }
  return {
    open: (sink) => void play(sink).catch((error: unknown) => onFault(messageOf(error))),
    close: () => void (closed = true),
  };
}

/** It hears `traffic` in real time. What it is given to transmit goes nowhere. */
export function simulatedRadio(broker: string, channel: string, traffic: Traffic, onFault: (text: string) => void): Gateway {
  return createGateway({ broker, channel, input: receiverOf(traffic, onFault), output: { sampleRate: CORE_RATE, write: () => undefined } });
}
