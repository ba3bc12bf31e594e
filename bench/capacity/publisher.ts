// Many receivers at once: each publishes the same traffic in real time, from a different point in it.
import { setTimeout } from 'node:timers/promises';
import type { MqttClient } from 'mqtt';
import { FRAME_MS } from '../../lib/audio/frame';
import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';
import { FLAGS, encodePacket, newWireStreamId } from '../../lib/link/packet';

const FRAME = msToSamples(FRAME_MS);

/** Each receiver waits its turn, plays `rounds` of the traffic and stops, so every call is sent whole. */
export async function publish(client: MqttClient, traffic: Float32Array, channels: number, rounds: number): Promise<void> {
  const frames = traffic.length / FRAME;
  const start = Date.now();
  const packets = Array.from({ length: frames }, (_, i) =>
    encodePacket({ format: 's16le', flags: FLAGS.carrier, sampleRate: CORE_RATE, stream: newWireStreamId(), offset: 0, time: start }, traffic.subarray(i * FRAME, (i + 1) * FRAME)));
  const stream = newWireStreamId();
  const total = (rounds + 1) * frames;
  for (let tick = 0; tick < total; tick++) {
    // A frame can be sent only once its last sample has been heard.
    await setTimeout(Math.max(0, start + (tick + 1) * FRAME_MS - Date.now()));
    for (let channel = 0; channel < channels; channel++) {
      const played = tick - Math.floor((channel * frames) / channels);
      // Outside its rounds a receiver repeats the last five seconds of the traffic, which are hiss.
      const packet = Buffer.from(packets[played >= 0 && played < rounds * frames ? played % frames : frames - 1 - (tick % 250)]);
      packet.writeUInt32LE(stream, 12);
      packet.writeDoubleLE(tick * FRAME, 16);
      client.publish(`radio/${channel}/rx/audio`, packet);
    }
  }
}
