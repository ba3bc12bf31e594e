import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { levelOf } from '../../dsp/levels';
import { VoxDecoder } from '../../signalling/vox/decoder';
import type { RepeaterSettings } from './fields';

const BURST_HZ = 1750;
const BURST_COSINE = 2 * Math.cos((2 * Math.PI * BURST_HZ) / CORE_RATE);

/** Of a 10 ms block's power. This takes a burst up to 35 Hz off, or 3 dB over the noise. */
const BURST_SHARE = 0.6;

/** Longer than CCIR's tone 8, at 1747 Hz, and than any overtone of a vowel stays put. */
const BURST_SAMPLES = msToSamples(250);

/** Without audio or carrier for this long, an open tone squelch has lost its `off`. */
const STALE_SAMPLES = msToSamples(2000);

/** Rides through the gaps between words. */
const VOX_HANG_MS = 600;

function burstShare(block: Float32Array): number {
  let [last, before, energy] = [0, 0, 0];
  for (let i = 0; i < block.length; i++) {
    const next = block[i] + BURST_COSINE * last - before;
    before = last;
    last = next;
    energy += block[i] * block[i];
  }
  return energy ? (2 * (last * last + before * before - BURST_COSINE * last * before)) / (block.length * energy) : 0;
}

/** What the repeater knows of its input: whether a user is there, and whether that user may wake it. */
export class Receiver {
  /** As the audio's source reports it. */
  carrier?: boolean;
  /** As a VOX or RSSI node reports it, once one has. */
  level?: boolean;
  /** The CTCSS tone or DCS code is there. */
  tone = false;
  /** A user is on the input. */
  busy = false;
  /** The user has done what it takes to key a repeater that is idle. */
  wakes = false;
  private readonly vox: VoxDecoder;
  private busyFor = 0;
  private absentFor = 0;
  private burstFor = 0;

  constructor(private readonly settings: RepeaterSettings) {
    this.vox = new VoxDecoder({ highDb: settings.voxDb, attackMs: 0, hangMs: VOX_HANG_MS });
  }

  /** The burst is not for the listeners. */
  get bursting(): boolean {
    return this.burstFor >= BURST_SAMPLES;
  }

  squelch(open: boolean): void {
    this.tone = open;
    this.absentFor = 0;
  }

  /** `block` is in the voice band. It is not `live` when it only stands in for a feed that has stopped. */
  hear(block: Float32Array, live: boolean): void {
    const { access, kerchunkMs, voxDb } = this.settings;
    const reported = live && (this.carrier ?? this.level);
    this.absentFor = reported === false ? this.absentFor + block.length : 0;
    if (this.absentFor >= STALE_SAMPLES) this.tone = false;

    const byTone = access === 'ctcss' || access === 'dcs';
    if (!byTone) this.vox.push(block);
    this.busy = byTone ? this.tone && reported !== false : reported ?? this.vox.on;
    this.busyFor = this.busy ? this.busyFor + block.length : 0;
    if (access === 'burst') {
      const heard = this.busy && burstShare(block) > BURST_SHARE;
      this.burstFor = heard ? Math.min(BURST_SAMPLES, this.burstFor + block.length) : Math.max(0, this.burstFor - 2 * block.length);
    }
    // The VOX's hang must not stretch a click past the kerchunk filter.
    const lasted = this.busyFor > msToSamples(kerchunkMs) && (byTone || reported === true || levelOf(block) > voxDb);
    this.wakes = lasted && (access !== 'burst' || this.bursting);
  }
}
